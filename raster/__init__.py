"""A tiled software rasterizer: arrays and styles in, pixels out. It knows nothing of structures."""
