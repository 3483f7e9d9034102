"""The elements that set attributes."""

from typing import Any

import numpy as np

from phigs import elements as el
from phigs.fortran import constants as c
from phigs.fortran.arguments import Integers, Pair, integers
from phigs.fortran.content import Content, describes, insert, simple
from phigs.fortran.routine import Routine, routine
from phigs.fortran.state import STRUCTURE

simple("pspli", "PEPLI", el.SetLineIndex, int)
simple("pspmi", "PEPMI", el.SetMarkerIndex, int)
simple("pstxi", "PETXI", el.SetTextIndex, int)
simple("psii", "PEII", el.SetInteriorIndex, int)
simple("psedi", "PEEDI", el.SetEdgeIndex, int)
simple("psln", "PELN", el.SetLineType, c.LineType)
simple("pslwsc", "PELWSC", el.SetLineWidth, float)
simple("psmk", "PEMK", el.SetMarkerType, c.MarkerType)
simple("psmksc", "PEMKSC", el.SetMarkerSize, float)
simple("pstxfn", "PETXFN", el.SetTextFont, c.Font)
simple("pstxpr", "PETXPR", el.SetTextPrecision, c.Precision)
simple("pschxp", "PECHXP", el.SetCharacterExpansion, float)
simple("pschsp", "PECHSP", el.SetCharacterSpacing, float)
simple("pschh", "PECHH", el.SetCharacterHeight, float)
simple("pstxp", "PETXP", el.SetTextPath, c.TextPath)
simple("pstxal", "PETXAL", el.SetTextAlignment, c.Horizontal, c.Vertical)
simple("psatch", "PEATCH", el.SetAnnotationHeight, float)
simple("psatp", "PEATP", el.SetAnnotationPath, c.TextPath)
simple("psatal", "PEATAL", el.SetAnnotationAlignment, c.Horizontal, c.Vertical)
simple("psans", "PEANST", el.SetAnnotationStyle, c.AnnotationStyle)
simple("psis", "PEIS", el.SetInteriorStyle, c.InteriorStyle)
simple("psisi", "PEISI", el.SetInteriorStyleIndex, int)
simple("psedfg", "PEEDFG", el.SetEdgeFlag, c.Switch)
simple("psedt", "PEEDT", el.SetEdgeType, c.LineType)
simple("psewsc", "PEEWSC", el.SetEdgeWidth, float)
simple("psiasf", "PEIASF", el.SetAspectSource, c.Aspect, c.AspectSource)
simple("pshrid", "PEHRID", el.SetHiddenSurfaceIdentifier, c.HiddenSurface)
simple("pspkid", "PEPKID", el.SetPickIdentifier, int)


def _vector(name: str, element_type: str, kind: type[el.Element], otherwise: tuple[float, float]) -> None:
    """An element whose one field is two REAL arguments."""

    def create(x: float, y: float) -> None:
        insert(kind, (x, y), substitute=lambda: kind(otherwise))  # type: ignore[call-arg]

    Routine(name, create, (float, float), (), STRUCTURE)
    describes(kind)(lambda vector: Content(element_type, (), vector))


_vector("pschup", "PECHUP", el.SetCharacterUpVector, (0, 1))
_vector("psatcu", "PEATCU", el.SetAnnotationUpVector, (0, 1))
_vector("pspa", "PEPA", el.SetPatternSize, (1, 1))


def _name_set(name: str, element_type: str, kind: type[el.Element]) -> None:
    def create(n: int, namset: Integers) -> None:
        insert(kind, integers(n, namset))

    Routine(name, create, (int, Integers), (), STRUCTURE)
    describes(kind)(lambda names: Content(element_type, names))


_name_set("pads", "PEADS", el.AddNamesToSet)
_name_set("pres", "PERES", el.RemoveNamesFromSet)


@routine(STRUCTURE)
def psprpv(rfx: float, rfy: float, rfz: float, rfvx: Pair, rfvy: Pair, rfvz: Pair) -> None:
    """Set pattern reference point and vectors."""
    insert(el.SetPatternReferencePoint, (rfx, rfy, rfz), np.array([rfvx, rfvy, rfvz]).T)


@routine(STRUCTURE)
def psparf(rfx: float, rfy: float) -> None:
    """Set pattern reference point."""
    insert(el.SetPatternReferencePoint, (rfx, rfy), None)


@describes(el.SetPatternReferencePoint)
def _pattern_frame(point: tuple[float, ...], vectors: Any) -> Content:
    if len(point) == 2 and vectors is None:
        return Content("PEPARF", (), point)
    return Content("PEPRPV", (), [*(*point, 0)[:3], *np.ravel(np.eye(2, 3) if vectors is None else vectors)])
