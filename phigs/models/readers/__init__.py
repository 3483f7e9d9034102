"""A reader for each format. Each turns a `Source` into the nodes of `model_tree`."""
