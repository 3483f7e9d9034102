"""A tiled software rasterizer: arrays and styles in, pixels out. It knows nothing of structures.

- `geometry`, `style`, `group`, `target`, `render`: what to draw, how it looks, in what order, onto what; and the call.
- `terms`: the parts of a style.
- `display_list`: the commands that a group is made of, for callers that edit scenes.
- `paths`: a rendered image once more, as polygons and strokes with their hidden parts removed.
- `records`: the same things as the C structs that kernels read.
- `kernels`: the stages of the pipeline, as Python source for the compiler.
- `compiler`: turns the kernels into machine code.
- `processors`, `machine_code`, `threads`: choose and load that code, and run it on several cores.
- `errors`, `lazy`, `collector`: small things that every package uses.
"""
