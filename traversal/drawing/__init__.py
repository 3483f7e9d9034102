"""The sink that makes pictures: it records the traversal as display lists, and has the rasterizer draw them.

What a primitive becomes:

- `weak_cache`: finds what some recording still holds.
- `patterns`, `forms`: the rasterizer's geometry for one part of a shape, such as its fill or its edges.
- `batches`: small primitives merged and packed together, so that they share that work.
- `device_colors`: the way from a color to the frame buffer.
- `marks`, `lookups`: the sizes of lines, markers and hatches; the textures and data mapping in force.
- `layers`, `styles`: the draws that a primitive is made of, and the rasterizer's style for each.
- `looks`, `slots`: attribute states as recordings name them, and their styles for the present frame.

How a traversal is recorded, and kept up to date:

- `fragments`: what is kept of each structure.
- `command_cursor`: the cursor that turns transforms, colors and names into commands.
- `segment_builder`, `patching`: record a stretch of elements; change its numbers after an edit.
- `recorder`: steers the walker around whatever is still good.

The frame:

- `locator`, `picture`: from a pixel back to the element that drew it.
- `renderer`: the call that does it all.
"""
