"""A writer for each format. In reading order:

- `pieces`: what they are given: plain meshes, in a tree of executions.
- `sink`, `meshing`: the sink of the walker that builds the tree, and what turns primitives into those meshes.
- `glb` with `glb_document`, `obj` with `mtl`: the formats.
"""
