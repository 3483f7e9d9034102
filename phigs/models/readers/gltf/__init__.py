"""The reader of glTF 2 and GLB. In reading order:

- `document`: the container, with its JSON, buffers and arrays.
- `compression`: Draco and meshopt, which are an extra.
- `materials`, `meshes`: materials with their textures, and primitives as parts.
- `nodes`: the scene, with its instances, skins, animations and cameras. `read` is here.
"""
