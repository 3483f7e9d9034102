"""A writer for each format, and the sink of the walker that feeds them."""
