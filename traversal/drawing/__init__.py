"""The sink that makes pictures.

- `renderer`, `recorder`, `fragments`, `segment_builder`, `batches`, `style_cache`, `styles`,
  `device_colors`, `picture`.
"""
