"""A rendered image once more, as paths with their hidden parts removed. `drawing.draw_paths` is the way in.

- `arrays`: a few idioms for ragged arrays.
- `primitives`: what the rasterizer's set-up makes of the scene, and the color of any point of it.
- `figures`, `marks`: those primitives, markers and hatches as convex polygons and segments with depth.
- `visibility`, `hidden`: the parts of figures that show; and those that do not, for dashed lines.
- `trails`: segments joined end to end, and the paths that they make.
- `strokes`, `regions`: from visible parts to the paths of lines, and of faces.
- `underlay`: the image of what paths cannot hold.
- `division`: decides which is which.
- `drawing`: the call that does it all.

Lengths are in the image's pixels, from its top left corner.
"""
