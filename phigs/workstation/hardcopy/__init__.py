"""A frame as an SVG, PDF or EPS file. `raster.paths` finds what to paint; this package puts it on a page.

- `page`: the paper, and where the picture lies on it.
- `groups`: which execution of which structure each path belongs to.
- `encoding`: numbers, points and images as bytes.
- `svg`, `postscript`: the file formats. The second has both PDF and EPS.
- `document`: the call that does it all.
"""
