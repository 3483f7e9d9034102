"""A reader for each format, whose `read` turns a `Source` into the nodes of `model_tree`. In reading order:

- `source`: the file, the files that it names, its allowance of memory, and the notes for the user.
- `rows`, `images`: lines of numbers, and textures.
- `off`, `stl`, `ply` with `ply_tables`, `obj` with `mtl` and `obj_free_form`, `gltf`, `threemf`, `step`.
- `trimesh_objects`: models that are already in memory.
"""
