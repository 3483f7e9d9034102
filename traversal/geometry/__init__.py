"""Geometry in modeling coordinates. It knows nothing of attributes or pixels.

- `transforms`: 4×4 matrices.
- `projection`, `pinhole`: the two matrices of a view, and the lens and place of a calibrated camera.
- `shape`: loops of vertices, the one form that every primitive reduces to.
- `normals`: vector arithmetic on rows, and smooth normals for a mesh that has none.
- `contours`, `facets`: triangles for one awkward face, and the triangles and outlines of a whole surface.
- `features`: how its faces join, for silhouettes, creases and the colors of caps.
- `gaps`: leaves out what touches a missing point.
- `fonts`, `text`: the glyphs of a string, and where they go.
- `nurbs`: curves and trimmed surfaces as shapes.
- `tubes`: a circle swept along a path.
"""
