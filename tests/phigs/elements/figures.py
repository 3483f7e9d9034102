"""Figures that lie on the centers of pixels, where the raster is 32 across the unit square."""

from phigs import elements as el

MIDDLE = 15.5 / 32  # the centers of row 16 and of column 15
ACROSS = el.Polyline([(0, MIDDLE), (1, MIDDLE)])
SQUARE = (4.5 / 32, 27.5 / 32) * 2  # its outline runs through the centers of rows and columns 4 and 27
