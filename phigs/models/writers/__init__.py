"""A writer for each format. In reading order:

- `pieces`: what they are given: plain meshes, in a tree of executions.
- `sink`: the sink of the walker that builds the tree.
- `meshing`, `data_colors`: from primitives and their state to those meshes.
- `glb` with `glb_document`, `obj` with `mtl`: the formats.
"""
