"""Inquiries into the PHIGS description table and the workstation description table."""

from typing import Any

import numpy as np

import phigs
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import Integers, Pair, Reals, argument_for, first, legible, member, paired_member
from phigs.fortran.colors import from_rgb
from phigs.fortran.description import THINNEST, UNLIMITED, WIDEST, generic_type, predefined
from phigs.fortran.errors import error
from phigs.fortran.routine import Routine, inquiry
from phigs.fortran.state import OPEN
from traversal.drawing.styles import MARKER_PIXELS
from traversal.tables.aspects import FONTS, LINE_TYPES, MARKER_TYPES

CONTINUOUS = 0  # the number of sizes, colors or priorities where any value can be had
ASCII = 0
# Text is stroked, so its height and expansion can be whatever a REAL holds.
_SMALLEST, _LARGEST = float(np.finfo(np.float32).tiny), float(np.finfo(np.float32).max)


def _constant(name: str, hints: tuple[Any, ...], *answer: Any) -> None:
    """Declare an inquiry whose answer is the same for every workstation type."""

    def inquire(wtype: int) -> Any:
        generic_type(wtype)
        return answer if len(answer) > 1 else answer[0]

    Routine(name, inquire, [int], hints, OPEN, inquiry=True)


def _list(name: str, items: tuple[Any, ...], hint: Any = int) -> None:
    """Declare an inquiry into a list that is the same for every workstation type."""

    def inquire(wtype: int, n: int) -> tuple[int, Any]:
        generic_type(wtype)
        return member(n, items)

    Routine(name, inquire, (int, int), (int, hint), OPEN, inquiry=True)


_constant("pqwkca", (c.Category,), "output")
_constant("pqwkcl", (c.Classification,), "raster")
_constant("pqdswa", (c.Dynamics,) * 12, *["regeneration"] * 12)
_constant("pqdstr", (c.Dynamics,) * 5, *["regeneration"] * 5)
_constant("pqddus", (c.Deferral, c.Modification), description.DEFERRAL, description.MODIFICATION)
_constant("pqvwf", (int,), description.PREDEFINED_VIEWS)
_constant("pqdp", (int,), CONTINUOUS)
_constant("pqwksl", (int,) * 8, *[description.TABLE_SIZE] * 7, description.VIEW_TABLE_SIZE)
_list("pqhrif", description.HIDDEN_SURFACE_METHODS, c.HiddenSurface)
_list("pqhrmf", description.HIDDEN_SURFACE_METHODS, c.HiddenSurface)
_list("pqegd3", ())
_list("pqegdp", ())
_list("pqegse", ())


@inquiry(OPEN)
def pqewk(n: int) -> tuple[int, int | None]:
    """Inquire list of available workstation types."""
    return member(n, list(description.ANTIALIASED))


@inquiry(OPEN)
def pqphf(ncs: int) -> tuple[int, int, int, int, int | None, int, int]:
    """Inquire PHIGS facilities."""
    limits = description.MAX_WORKSTATIONS, description.MAX_ARCHIVES, description.NAMES
    return *limits, *member(ncs, [ASCII], before=3), UNLIMITED, UNLIMITED


@inquiry(OPEN)
def pqgsef(n: int) -> tuple[int, int | None, c.Dependent | None]:
    """Inquire generalized structure element facilities."""
    return 0, None, None


@inquiry(OPEN)
def pqmclf(n: int) -> tuple[int, int, c.ClipOperator | None]:
    """Inquire modeling clipping facilities."""
    return UNLIMITED, *member(n, ["replace", "intersect"], before=1)


@inquiry(OPEN)
def pqdsp3(wtype: int) -> tuple[c.Units, float, float, float, int, int, int]:
    """Inquire display space size 3. Device coordinates are pixels, and depth runs from 0 to 1."""
    generic_type(wtype)
    width, height = description.raster_size()
    return "other", width, height, 1, width, height, 1


@inquiry(OPEN)
def pqdsp(wtype: int) -> tuple[c.Units, float, float, int, int]:
    """Inquire display space size."""
    generic_type(wtype)
    width, height = description.raster_size()
    return "other", width, height, width, height


@inquiry(OPEN)
def pqplf(wtype: int, n: int) -> tuple[int, int | None, int, float, float, float, int]:
    """Inquire polyline facilities."""
    bundles = predefined(wtype).line_bundles
    return *member(n, list(LINE_TYPES)), CONTINUOUS, 1, THINNEST, WIDEST, len(bundles)


@inquiry(OPEN)
def pqpmf(wtype: int, n: int) -> tuple[int, int | None, int, float, float, float, int]:
    """Inquire polymarker facilities."""
    bundles = predefined(wtype).marker_bundles
    return *member(n, list(MARKER_TYPES)), CONTINUOUS, MARKER_PIXELS, THINNEST, WIDEST, len(bundles)


@inquiry(OPEN)
def pqedf(wtype: int, n: int) -> tuple[int, int | None, int, float, float, float, int]:
    """Inquire edge facilities."""
    bundles = predefined(wtype).edge_bundles
    return *member(n, list(LINE_TYPES)), CONTINUOUS, 1, THINNEST, WIDEST, len(bundles)


@inquiry(OPEN)
def pqtxf(wtype: int, n: int) -> tuple[int, int | None, c.Precision | None, int, float, float, int, float, float, int]:
    """Inquire text facilities."""
    bundles = predefined(wtype).text_bundles
    pairs = [(font, precision) for font in FONTS for precision in ("string", "character", "stroke")]
    sizes = CONTINUOUS, _SMALLEST, _LARGEST
    return *paired_member(n, pairs), *sizes, *sizes, len(bundles)


@inquiry(OPEN)
def pqanf(wtype: int, n: int) -> tuple[int, c.AnnotationStyle | None, int, float, float]:
    """Inquire annotation facilities."""
    generic_type(wtype)
    return *member(n, ["unconnected", "lead-line"]), CONTINUOUS, _SMALLEST, _LARGEST


@inquiry(OPEN)
def pqif(wtype: int, ni: int, nh: int) -> tuple[int, c.InteriorStyle | None, int, int | None, int]:
    """Inquire interior facilities."""
    bundles = predefined(wtype).interior_bundles
    styles = member(ni, [argument_for(c.InteriorStyle).decode(number) for number in range(5)])
    return *styles, *member(nh, description.HATCHES, before=2), len(bundles)


@inquiry(OPEN)
def pqpaf(wtype: int) -> int:
    """Inquire pattern facilities."""
    return len(predefined(wtype).patterns)


@inquiry(OPEN)
def pqcmdf(wtype: int, n: int) -> tuple[int, c.ColorModel | None, c.ColorModel]:
    """Inquire color model facilities."""
    generic_type(wtype)
    return *member(n, description.COLOR_MODELS), description.COLOR_MODELS[0]


@inquiry(OPEN)
def pqcf(wtype: int) -> tuple[int, c.HasColor, int, Reals]:
    """Inquire color facilities. The last result is the u′, v′ and Y of red, then of green, then of blue."""
    primaries = [component for primary in np.eye(3).tolist() for component in from_rgb("cieluv", primary)]
    return CONTINUOUS, True, len(predefined(wtype).colors), primaries


@inquiry(OPEN)
def pqgdp3(wtype: int, gdp: int) -> tuple[int, Integers]:
    """Inquire generalized drawing primitive 3."""
    generic_type(wtype)
    raise error(64)


@inquiry(OPEN)
def pqgdp(wtype: int, gdp: int) -> tuple[int, Integers]:
    """Inquire generalized drawing primitive."""
    generic_type(wtype)
    raise error(64)


# fmt: off
@inquiry(OPEN)
def pqtxx(
    wtype: int, font: c.Font, chxp: float, chsp: float, chh: float,
    txp: c.TextPath, txalh: c.Horizontal, txalv: c.Vertical, chars: str,
) -> tuple[Pair, Pair, float, float]:
    """Inquire text extent."""
    generic_type(wtype)
    if isinstance(font, int):
        raise error(106, str(font))
    left, right, bottom, top, (across, up) = phigs.text_extent(
        legible(chars), chh, font=font, expansion=chxp, spacing=chsp, path=txp, alignment=(txalh, txalv)
    )
    return np.array([left, right]), np.array([bottom, top]), across, up


@inquiry(OPEN)
def pqtxxs(
    wtype: int, font: c.Font, chxp: float, chsp: float, chh: float,
    txp: c.TextPath, txalh: c.Horizontal, txalv: c.Vertical, lstr: int, chars: str,
) -> tuple[Pair, Pair, float, float]:
    """Inquire text extent, in the form for the Fortran subset."""
    return pqtxx.function(wtype, font, chxp, chsp, chh, txp, txalh, txalv, first(lstr, chars))
# fmt: on
