"""Attribute state, workstation tables, views, and the walker with its sinks."""
