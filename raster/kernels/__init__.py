"""The stages of the pipeline, as Python source for the compiler. Nothing else imports these modules.

- `entries`: what `render` calls, and so the order of all the rest.
- `algebra`, `access`, `sorting`: vectors and matrices; reading the scene's records; a sort.
- `views`, `commands`, `measure`, `expand`: go through the display lists, and find the instances that are in view.
- `setup`, `project`, `clip`, `triangles`, `copies`, `lines`, `outlines`: turn instances into primitives on the raster.
- `silhouettes`, `sections`, `caps`: the part of that which finds a solid's outline, and closes it where it is cut.
- `tiles`, `coverage`, `scan`, `fill`, `stroke`, `claim`, `ties`: find which primitive has each pixel of a tile.
- `visible`, `corners`, `shade`, `lookup`, `lighting`: work out the colors of those pixels.
- `settle`, `quantize`, `blend`: store them.
- `listing`, `pieces`, `sieve`: hand primitives and their colors to `raster.paths`, and cut away what is hidden.
"""
