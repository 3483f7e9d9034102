"""The C structs through which Python and the kernels share data.

- `layout`: how a record and its fields are declared.
- `scene`: geometries and styles.
- `commands`: display lists, and the state of going through them.
- `frame`: the working state of one render.
- `packing`, `device`: fill in the records of a style and of a frame buffer.
"""
