"""Modeling transformations and clipping, and the utilities that make their matrices."""

from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.fortran import constants as c
from phigs.fortran.arguments import Matrix3, Matrix4, Reals, argument_for, first
from phigs.fortran.content import Content, describes, in_dimension, insert, insert_as_given, simple
from phigs.fortran.errors import error
from phigs.fortran.routine import inquiry, routine
from phigs.fortran.state import OPEN, STRUCTURE
from traversal.values.arrays import Array


@routine(STRUCTURE)
def pslmt3(xfrmt: Matrix4, ctype: c.Composition) -> None:
    """Set local transformation 3."""
    insert(el.SetLocalTransform, xfrmt, ctype)


@routine(STRUCTURE)
def pslmt(xfrmt: Matrix3, ctype: c.Composition) -> None:
    """Set local transformation."""
    insert(el.SetLocalTransform, xfrmt, ctype)


@describes(el.SetLocalTransform)
def _local(matrix: Array, compose: str) -> Content:
    return Content(in_dimension("PELMT", len(matrix) - 1), [argument_for(c.Composition).encode(compose)], matrix.T)


@routine(STRUCTURE)
def psgmt3(xfrmt: Matrix4) -> None:
    """Set global transformation 3."""
    insert(el.SetGlobalTransform, xfrmt)


@routine(STRUCTURE)
def psgmt(xfrmt: Matrix3) -> None:
    """Set global transformation."""
    insert(el.SetGlobalTransform, xfrmt)


@describes(el.SetGlobalTransform)
def _global(matrix: Array) -> Content:
    return Content(in_dimension("PEGMT", len(matrix) - 1), (), matrix.T)


def _clip_volume(op: str | int, nhalfs: int, halfsp: Reals, size: int) -> None:
    half_spaces = np.reshape(first(nhalfs * 2 * size, halfsp), (nhalfs, 2, size))
    if nhalfs or size == 3:
        insert(el.SetModelingClipVolume, half_spaces, op)
    else:  # with no points, the core's element could not say that it is 2D
        insert_as_given(_volume((), op)._replace(type="PEMCV"), el.SetModelingClipVolume((), op))


@routine(STRUCTURE)
def psmcv3(op: c.ClipOperator, nhalfs: int, halfsp: Reals) -> None:
    """Set modeling clipping volume 3. One with a zero normal has no effect."""
    _clip_volume(op, nhalfs, halfsp, 3)


@routine(STRUCTURE)
def psmcv(op: c.ClipOperator, nhalfs: int, halfsp: Reals) -> None:
    """Set modeling clipping volume."""
    _clip_volume(op, nhalfs, halfsp, 2)


@describes(el.SetModelingClipVolume)
def _volume(half_spaces: Any, operator: str | int) -> Content:
    vectors = [vector for half_space in half_spaces for vector in half_space]
    size = max(map(len, vectors), default=3)
    integers = [argument_for(c.ClipOperator).encode(operator), len(half_spaces)]
    return Content(in_dimension("PEMCV", size), integers, [(*vector, 0)[:size] for vector in vectors])


simple("psmcli", "PEMCLI", el.SetModelingClipIndicator, c.Clipping)
simple("prmcv", "PERMCV", el.RestoreModelingClipVolume)


def flattened(matrix: Array) -> Array:
    """The 3×3 matrix that does to x and y what a 4×4 one does."""
    return matrix[np.ix_((0, 1, 3), (0, 1, 3))]


@inquiry(OPEN)
def ptr3(dx: float, dy: float, dz: float) -> Matrix4:
    """Translate 3."""
    return phigs.translate(dx, dy, dz)


@inquiry(OPEN)
def ptr(dx: float, dy: float) -> Matrix3:
    """Translate."""
    return flattened(phigs.translate(dx, dy))


@inquiry(OPEN)
def psc3(fx: float, fy: float, fz: float) -> Matrix4:
    """Scale 3."""
    return phigs.scale(fx, fy, fz)


@inquiry(OPEN)
def psc(fx: float, fy: float) -> Matrix3:
    """Scale."""
    return flattened(phigs.scale(fx, fy))


@inquiry(OPEN)
def prox(rotang: float) -> Matrix4:
    """Rotate X."""
    return phigs.rotate(rotang, "x")


@inquiry(OPEN)
def proy(rotang: float) -> Matrix4:
    """Rotate Y."""
    return phigs.rotate(rotang, "y")


@inquiry(OPEN)
def proz(rotang: float) -> Matrix4:
    """Rotate Z."""
    return phigs.rotate(rotang, "z")


@inquiry(OPEN)
def pro(rotang: float) -> Matrix3:
    """Rotate."""
    return flattened(phigs.rotate(rotang))


@inquiry(OPEN)
def pcom3(xfrmta: Matrix4, xfrmtb: Matrix4) -> Matrix4:
    """Compose matrix 3."""
    return xfrmta @ xfrmtb


@inquiry(OPEN)
def pcom(xfrmta: Matrix3, xfrmtb: Matrix3) -> Matrix3:
    """Compose matrix."""
    return xfrmta @ xfrmtb


def _transformed(matrix: Array, *point: float) -> Any:
    *moved, w = (matrix @ (*point, 1)).tolist()
    if w == 0:
        raise error(-1, "the point goes to infinity")
    return [coordinate / w for coordinate in moved]


@inquiry(OPEN)
def ptp3(xi: float, yi: float, zi: float, xfrmt: Matrix4) -> tuple[float, float, float]:
    """Transform point 3."""
    return _transformed(xfrmt, xi, yi, zi)  # type: ignore[no-any-return]


@inquiry(OPEN)
def ptp(xi: float, yi: float, xfrmt: Matrix3) -> tuple[float, float]:
    """Transform point."""
    return _transformed(xfrmt, xi, yi)  # type: ignore[no-any-return]


# fmt: off
@inquiry(OPEN)
def pbltm3(
    x0: float, y0: float, z0: float, dx: float, dy: float, dz: float,
    phix: float, phiy: float, phiz: float, fx: float, fy: float, fz: float,
) -> Matrix4:
    """Build transformation matrix 3: scale and rotate about a fixed point, and then shift."""
    turn = phigs.rotate(phiz, "z") @ phigs.rotate(phiy, "y") @ phigs.rotate(phix, "x")
    return phigs.translate(x0 + dx, y0 + dy, z0 + dz) @ turn @ phigs.scale(fx, fy, fz) @ phigs.translate(-x0, -y0, -z0)


@inquiry(OPEN)
def pcotm3(
    xfrmti: Matrix4, x0: float, y0: float, z0: float, dx: float, dy: float, dz: float,
    phix: float, phiy: float, phiz: float, fx: float, fy: float, fz: float,
) -> Matrix4:
    """Compose transformation matrix 3. The matrix that is given applies last."""
    return xfrmti @ pbltm3.function(x0, y0, z0, dx, dy, dz, phix, phiy, phiz, fx, fy, fz)
# fmt: on


@inquiry(OPEN)
def pbltm(x0: float, y0: float, dx: float, dy: float, phi: float, fx: float, fy: float) -> Matrix3:
    """Build transformation matrix."""
    return flattened(pbltm3.function(x0, y0, 0, dx, dy, 0, 0, 0, phi, fx, fy, 1))


@inquiry(OPEN)
def pcotm(xfrmti: Matrix3, x0: float, y0: float, dx: float, dy: float, phi: float, fx: float, fy: float) -> Matrix3:
    """Compose transformation matrix."""
    return xfrmti @ pbltm.function(x0, y0, dx, dy, phi, fx, fy)
