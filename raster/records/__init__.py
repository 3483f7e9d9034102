"""The C structs through which Python and the kernels share data.

- `layout`: how a record and its fields are declared.
- `options`, `scene`: geometries and styles.
- `commands`: display lists, and the state of going through them.
- `frame`: the working state of one render.
- `paths`: what the kernels of `raster.paths` work on.
- `packing`, `lookups`, `device`: fill in the records of a style, of its textures and color map, and of a frame buffer.
"""
