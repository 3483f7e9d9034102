"""Attribute states as a recording names them.

What changes from part to part, or from frame to frame, is kept out of a look, so that one look serves widely:
the colors of primitives are in the rasterizer's registers, names are its tags, and table entries are `Definition`s.
"""

from typing import Any

from traversal.drawing.weak_cache import WeakCache
from traversal.state import State, updated
from traversal.values.frozen_table import Table

REGISTERS = {
    name: number
    for number, name in enumerate(("interior_color", "line_color", "marker_color", "text_color", "edge_color"))
}
IN_REGISTER = (-1.0, -1.0, -1.0)  # stands in a state for a color that is in its register; an alpha may follow

# The tables that only styles read, so that an entry can change with nothing recorded again.
STYLE_TABLES = ("lights", "views", "depth_cues", "colors", "color_processing", "textures", "data_mappings")


def is_in_register(color: Any) -> bool:
    return isinstance(color, tuple) and color[:3] == IN_REGISTER


def alpha_of(color: Any) -> float:
    return color[3] if isinstance(color, tuple) and len(color) == 4 else 1.0


class Definition:
    """Stands in a state for the table entry that one element defines. An edit of the element changes `entry`."""

    __slots__ = ("entry", "place")

    def __init__(self, place: tuple[str, Any]) -> None:
        self.place = place  # the table and the key
        self.entry: Any = None


def resolved(state: State) -> State:
    """The state with what its definitions now stand for."""
    changes: dict[str, Any] = {}
    for name in STYLE_TABLES:
        if entries := {key: each.entry for key, each in getattr(state, name).items() if type(each) is Definition}:
            changes[name] = Table({**getattr(state, name), **entries})
    # `lights_on` may be a definition too, whose entry is the set before it and the lights turned on and off.
    lights: Any = state.lights_on
    switches = []
    while type(lights) is Definition:
        lights, *switch = lights.entry
        switches.append(switch)
    for on, off in reversed(switches):
        lights = changes["lights_on"] = lights.union(on).difference(off)
    return updated(state, changes)


class Look:
    """One state. There is one `Look` for each, so that recordings compare and hash it by identity."""

    __slots__ = ("__weakref__", "slots", "state")

    def __init__(self, state: State) -> None:
        self.state = state
        self.slots: dict[Any, Any] = {}  # kept here by `slots.SlotTable`, for each kind of primitive that it has drawn


class Looks(WeakCache[Look]):
    """The looks that some recording still uses."""

    def of(self, state: State) -> Look:
        return self.get(state) or self.put(state, Look(state))
