"""What sets the classes of input device apart: the values that they measure, and their data records."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from phigs.errors import InvalidValueError
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.content import is_integer
from phigs.standard.errors import error
from phigs.workstation.input.measures import Location, Picked, Stroke
from phigs.workstation.input.setups import LARGEST_BUFFER, MOST_CHOICES, SETUPS

# The standard leaves negative prompt and echo types open. These are OpenPHIGS's, and the core's that stand for them.
VENDORS_ECHO_TYPES = {"valuator": {-1: 1, -2: 1, -3: 1}, "choice": {-1: 1, -2: 2, -3: 3, -4: 3}, "string": {-1: 1}}
_TITLED_CHOICES = (-3, -4)  # the last label is the menu's title


class InputClass(NamedTuple):
    """A class of device, in 2D or in 3D.

    `measure` has the types of the values that make up its measure, and `nothing` the values that follow the status
    after a break. `default` has the type and value of what its default data begin with.
    """

    kind: str
    measure: tuple[Any, ...]
    to_core: Callable[..., Any]
    from_core: Callable[[Any], tuple[Any, ...]]
    nothing: tuple[Any, ...]
    record: Any
    default: dict[Any, Any]
    area: Any = t.Limits2

    @property
    def has_status(self) -> bool:
        """Whether the measure begins with a status, since it may be no choice or no pick."""
        return bool(self.measure[0] == e.InputStatus)


def _locator(point: Any, size: int) -> InputClass:
    def from_core(location: Location) -> tuple[Any, ...]:
        return location.view, location.point[:size]

    def to_core(view: int, position: Sequence[float]) -> Location:
        return Location(tuple(position), view)

    return InputClass("locator", (int, point), to_core, from_core, (None, None), t.PlainRecord, {point: (0,) * size})


def _stroke(points: Any, size: int) -> InputClass:
    def from_core(stroke: Stroke) -> tuple[Any, ...]:
        return stroke.view, np.reshape(stroke.points, (-1, 3))[:, :size]

    def to_core(view: int, positions: Any) -> Stroke:
        return Stroke(positions, view)

    nothing, record = (None, np.empty((0, size))), t.StrokeRecord3 if size == 3 else t.StrokeRecord2
    return InputClass("stroke", (int, points), to_core, from_core, nothing, record, {int: LARGEST_BUFFER})


def _core_pick(status: str, path: t.PickPath, order: str) -> Picked | None:
    steps = path if order == "top-first" else path[::-1]
    try:
        places = tuple((structure, position) for structure, _, position in steps)
        return Picked(places, tuple(identifier for _, identifier, _ in steps)) if status == "ok" else None
    except InvalidValueError as refusal:
        raise error(261, refusal) from None


def standard_pick(picked: Picked | None) -> tuple[str, list[tuple[Any, ...]]]:
    """A path through a structure that only Python can name is no pick, and such a pick identifier is 0."""
    if picked is None or not all(is_integer(structure) for structure, _ in picked.path):
        return "no-input", []
    identifiers = [each if is_integer(each) else 0 for each in picked.pick_identifiers]
    return "ok", [(step[0], identifier, step[1]) for step, identifier in zip(picked.path, identifiers, strict=True)]


_VALUATOR = InputClass("valuator", (float,), float, lambda value: (value,), (None,), t.ValuatorRecord, {float: 0.0})
_CHOICE = InputClass(
    "choice",
    (e.InputStatus, int),
    lambda status, number: number if status == "ok" else None,
    lambda number: ("no-input", 0) if number is None else ("ok", number),
    (None,),
    t.ChoiceRecord,
    {int: MOST_CHOICES},
)
_PICK = InputClass("pick", (e.InputStatus, t.PickPath), _core_pick, standard_pick, ([],), t.PlainRecord, {})
_STRING = InputClass("string", (str,), t.legible, lambda text: (text,), ("",), t.StringRecord, {int: LARGEST_BUFFER})

# Each class in 2D and in 3D.
CLASSES = [
    (flat, solid._replace(area=t.Limits3))
    for flat, solid in (
        (_locator(t.Point2, 2), _locator(t.Point3, 3)),
        (_stroke(t.Points2, 2), _stroke(t.Points3, 3)),
        *((each, each) for each in (_VALUATOR, _CHOICE, _PICK, _STRING)),
    )
]


def default_record(kind: str) -> Any:
    setup: Any = SETUPS[kind]()
    if kind in ("stroke", "string"):
        return (t.StrokeRecord if kind == "stroke" else t.StringRecord)(setup.buffer_size, 1)
    if kind == "valuator":
        return t.ValuatorRecord(setup.low, setup.high)
    return t.ChoiceRecord() if kind == "choice" else t.PlainRecord()


def settings(record: Any, echo_type: int, value: Any) -> dict[str, Any]:
    """The core's settings for a data record."""
    match record:
        case t.StrokeRecord():
            return _buffer(record, len(value.points)) | {"interval": record.interval}
        case t.StringRecord():
            return _buffer(record, len(value))
        case t.ValuatorRecord():
            return {"low": record.low, "high": record.high, "prompt": _label(record.label)}
        case t.ChoiceRecord():
            return _choices(record, echo_type)
    return {}


def _label(text: str) -> str:
    return t.legible(text).strip()


def _buffer(record: t.StrokeRecord | t.StringRecord, length: int) -> dict[str, Any]:
    """A cursor in the empty part of the buffer stands at the end of what is there."""
    if record.cursor > record.buffer_size + 1:
        raise error(260, f"position {record.cursor} is outside a buffer of {record.buffer_size}")
    return {"buffer_size": record.buffer_size, "cursor": min(record.cursor, length + 1)}


def _choices(record: t.ChoiceRecord, echo_type: int) -> dict[str, Any]:
    labels, title = [*map(_label, record.labels)], ""
    if echo_type in _TITLED_CHOICES and labels:
        title = labels.pop()
    if abs(echo_type) == 2:
        choices = [number for number, is_on in enumerate(record.prompts, 1) if is_on] or len(record.prompts)
        return {"choices": choices, "prompt": title}
    if abs(echo_type) == 1:
        return {"choices": SETUPS["choice"]().choices, "prompt": title}  # type: ignore[attr-defined]
    return {"choices": dict(enumerate(labels, 1)), "prompt": title}
