"""Rational B-spline curves and surfaces, reduced to lines and triangles. In reading order:

- `splines`: the points and derivatives of a spline.
- `approximation`: the PHIGS PLUS criteria, and the parameter values at which to cut a spline to meet one.
- `trimming`: triangles over the part of a grid that lies inside loops.
- `tessellation`: the `Shape` of a curve or a surface, made with the other three.
"""
