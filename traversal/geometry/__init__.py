"""Geometry in modeling coordinates. It knows nothing of attributes or pixels.

- `transforms`: 4×4 matrices.
- `shape`: loops of vertices, the one form that every primitive reduces to.
- `normals`: vector arithmetic on rows, and smooth normals for a mesh that has none.
- `contours`, `facets`: triangles for one awkward face, and the triangles and outlines of a whole surface.
- `text`: strings set as strokes.
"""
