"""The entries of a workstation's tables. Most can also be defined by an element.

- `indexes`, `aspects`: the field types that entries share with attribute elements.
- `lights`, `depth_cues`, `color_mappings`, `color_processing`, `bundles`, `filters`, `views`, `textures`,
  `data_mappings`: one kind of entry each.
- `iris`: the lighting definitions of IRIS GL.
- `devices`: the emulated frame buffers and their default color tables.
"""
