"""The X sample implementation's escapes, with which a program that has its own window does its own input."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from phigs.c.constants import MACROS
from phigs.c.errors import error
from phigs.c.function import adapts, call
from phigs.c.notation import member
from phigs.c.passing import Address, Plain, filler, layout_in
from phigs.c.structures import TYPES
from phigs.c.windows import Window
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.routine import signature
from phigs.standard.routines.measures import standard_pick
from phigs.standard.routines.tables import core_filter
from phigs.standard.state import system
from phigs.workstation.input.pointing import Pointing
from phigs.workstation.input.setups import LARGEST_BUFFER, PickSetup, StrokeSetup

_ESCAPES: dict[int, Callable[..., Any]] = {}


def _escape(name: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare an escape. Its parameters and result are the members of its records, which are named by its number."""
    return lambda function: _ESCAPES.setdefault(MACROS[f"PUESC_{name}"], function)


@adapts()
def escape(identifier: int, data: Address) -> Plain:
    if identifier not in _ESCAPES:
        return call("escape", identifier, b"")
    parameters, result = signature(_ESCAPES[identifier])
    record = member(TYPES["Pescape_in_data"], f"escape_in_u{-identifier}")
    found = _ESCAPES[identifier](*layout_in(t.tuple_of(*parameters), record).read(data))
    return result and filler(result, member(TYPES["Pescape_out_data"], f"escape_out_u{-identifier}"), found)


def _measure(opened: OpenWorkstation, setup: Any, points: Sequence[Sequence[float]]) -> Any:
    """What a device would give for points of the window, whose y runs down from its top."""
    above = 0
    if isinstance(opened.screen, Window):
        opened.screen.fit()
        above = (opened.screen.link.size() or opened.workstation.size)[1] - opened.workstation.size[1]
    if not np.isfinite(points).all():
        raise error(351, "a point is not finite")
    places = [(point[0], point[1] - above) for point in points]
    return Pointing(opened.workstation, opened.view_order).measure(setup, places)


@_escape("ERRSYNC")
@_escape("IGNORE_DC_ERRORS")
def _no_effect() -> None:
    """Every error is signaled at once."""


@_escape("DPYINFO")
def _display(workstation: int) -> tuple[int, Address, int, int, str]:
    """An error indicator, the display, the drawable, an overlay that we never have, and the display's name."""
    screen = system.workstation(workstation).screen
    if not isinstance(screen, Window):
        return 51, 0, 0, 0, ""
    return 0, screen.display, screen.drawable, 0, t.as_text(screen.link.display_name)


# fmt: off
@_escape("DRAWABLE_POINT_TO_PICK")
def _pick(
    workstation: int, point: t.Point2, aperture: float, order: e.PathOrder, depth: int, echo_type: int, echo: int,
    echo_volume: t.Limits3, pickable: t.Filter,
) -> tuple[e.InputStatus, t.PickPath]:
    picked = _measure(system.workstation(workstation), PickSetup(filter=core_filter(pickable)), [point])
    _, path = standard_pick(picked)
    return "ok" if path else "none", (path if order == "top-first" else path[::-1])[: max(depth, 0)]
# fmt: on


@_escape("DRAWABLE_POINTS_TO_WC")
def _to_world(workstation: int, points: t.Points3) -> tuple[int, t.Points3]:
    """The view that holds all the points, and the points in the world. If there is no such view, there are none."""
    stroke = _measure(system.workstation(workstation), StrokeSetup(buffer_size=LARGEST_BUFFER), points.tolist())
    return (stroke.view, np.reshape(stroke.points, (-1, 3))) if stroke else (0, np.empty((0, 3)))


@_escape("REDRAW_REGIONS")
def _redraw(workstation: int) -> None:
    system.workstation(workstation).regenerate(always=True)


@_escape("WS_SYNCH")
def _synchronize(workstation: int) -> None:
    system.workstation(workstation).follow()
