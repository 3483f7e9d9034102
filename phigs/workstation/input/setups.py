"""How a device is set up: what the standard's INITIALIZE routines take, with a class for each class of device."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from phigs.workstation.input.measures import Location, Picked, Stroke
from raster.errors import InvalidValueError
from traversal.tables.filters import Filter
from traversal.values import fields
from traversal.values.fields import Number, Position, String, checked, optional, refuse, tuple_of
from traversal.values.value import Value, default

MOST_CHOICES = 256
LARGEST_BUFFER = 10_000  # points of a stroke, or characters of a string

_BAD_RECORD, _BAD_INITIAL_VALUE = 260, 261

BufferSize = Annotated[int, fields.integer_in(1, LARGEST_BUFFER, _BAD_RECORD)]
Cursor = Annotated[int | None, optional(fields.integer_in(1, error=_BAD_RECORD))]


def _echo_area(value: Any) -> tuple[float, ...]:
    box = tuple_of(fields.number, 4, 6)(value)
    return fields.limits(len(box) // 2, 0, errors=(254, 255))(box)


def _location(value: Any) -> Location:
    return value if isinstance(value, Location) else Location(value)


def _stroke(value: Any) -> Stroke:
    return value if isinstance(value, Stroke) else Stroke(value)


def _picked(value: Any) -> Picked | None:
    return value if value is None or isinstance(value, Picked) else Picked(value)


def _choices(value: Any) -> tuple[tuple[int | str, str], ...]:
    """(value, label) pairs, from a count, from values that are their own labels, or from a mapping."""
    if fields.is_integer(value):
        value = range(1, fields.integer_in(1, MOST_CHOICES, _BAD_RECORD)(value) + 1)
    given = value.items() if isinstance(value, Mapping) else fields.items(value)
    pairs = [item if isinstance(item, tuple) else (item, str(item)) for item in given]
    labels = {fields.identifier(choice): fields.text(label) for choice, label in map(fields.any_pair, pairs)}
    if not 1 <= len(labels) == len(pairs) <= MOST_CHOICES:
        raise refuse(f"from 1 to {MOST_CHOICES} different choices", value, _BAD_RECORD)
    return tuple(labels.items())


class Setup(Value):
    """What all classes share. Each adds its initial `value`, and says in `measure` which values it takes.

    `prompt` stands beside the control in place of the device's name. `echo_type` is the standard's prompt and echo
    type. `echo_area` is (xmin, xmax, ymin, ymax) in pixels from the lower left, and may go on with two limits in z.
    """

    kind: ClassVar[str]
    echo_types: ClassVar[range]

    prompt: String = ""
    echo_type: Annotated[int, fields.integer] = 1
    echo_area: Annotated[tuple[float, ...] | None, optional(_echo_area)] = None
    value: Any = default(None)  # a field of each subclass

    def measure(self, value: Any) -> Any:
        """The value as a device with this setup gives it. Raises `InvalidValueError` if it could not."""
        raise NotImplementedError

    def _check(self) -> None:
        if self.echo_type not in self.echo_types:
            raise InvalidValueError(f"echo_type {refuse(f'from 1 to {self.echo_types[-1]}', self.echo_type)}", 253)
        checked("value", self.measure, self.value)


class LocatorSetup(Setup):
    """Echo types: 1 and 3 a small cross, 2 a crosshair, 4 a rubber band, 5 a rubber box, 6 the coordinates."""

    kind, echo_types = "locator", range(1, 7)

    value: Annotated[Location, _location] = Location((0, 0))

    def measure(self, value: Any) -> Location:
        return _location(value)


class StrokeSetup(Setup):
    """Echo types: 1 and 4 a line, 2 the coordinates, 3 a marker at each point.

    New points take the place of the initial ones from `cursor`, which counts from 1; by default they follow them.
    A point is added once it is `interval` away from the last along some axis.
    """

    kind, echo_types = "stroke", range(1, 5)

    value: Annotated[Stroke, _stroke] = Stroke()
    buffer_size: BufferSize = 1000
    cursor: Cursor = None
    interval: Position = default((0, 0, 0))

    @property
    def kept(self) -> tuple[tuple[float, ...], ...]:
        """The initial points that come before the cursor."""
        return self.value.points[: None if self.cursor is None else self.cursor - 1]

    def measure(self, value: Any) -> Stroke:
        stroke = _stroke(value)
        if len(stroke.points) > self.buffer_size:
            raise InvalidValueError(f"has {len(stroke.points)} points, and the buffer holds {self.buffer_size}", 262)
        return stroke

    def _check(self) -> None:
        super()._check()
        _check_cursor(self.cursor, len(self.value.points))


class ValuatorSetup(Setup):
    """Echo types: 1 a slider and its number, 2 the slider alone, 3 a field for the number."""

    kind, echo_types = "valuator", range(1, 4)

    value: Number = 0.0
    low: Number = 0.0
    high: Number = 1.0

    def measure(self, value: Any) -> float:
        return fields.number_in(self.low, self.high, _BAD_INITIAL_VALUE)(value)

    def _check(self) -> None:
        if self.low >= self.high:
            raise InvalidValueError(f"low ({self.low:g}) must be less than high ({self.high:g})", _BAD_RECORD)
        super()._check()


class ChoiceSetup(Setup):
    """Every echo type shows a button for each of `choices`. The value None is no choice."""

    kind, echo_types = "choice", range(1, 5)

    value: Annotated[int | str | None, optional(fields.identifier)] = None
    choices: Annotated[tuple[tuple[int | str, str], ...], _choices] = default(9)

    def measure(self, value: Any) -> int | str | None:
        """A label stands for its choice."""
        if value is None or fields.identifier(value) in dict(self.choices):
            return optional(fields.identifier)(value)
        for choice, label in self.choices:
            if label == str(value):
                return choice
        raise refuse(f"one of {', '.join(repr(choice) for choice, _ in self.choices)}", value, _BAD_INITIAL_VALUE)


class PickSetup(Setup):
    """Echo types outline: 1 the primitive, 2 the structure that holds it, 3 the posted structure.

    `filter` says what can be picked; None leaves that to the workstation's pick filter. The value None is no pick.
    """

    kind, echo_types = "pick", range(1, 4)

    value: Annotated[Picked | None, _picked] = None
    filter: Annotated[Filter | None, optional(fields.instance_of(Filter))] = None

    def measure(self, value: Any) -> Picked | None:
        return _picked(value)


class StringSetup(Setup):
    """The one echo type is a field, whose caret starts at `cursor`, counted from 1, or else at the end."""

    kind, echo_types = "string", range(1, 2)

    value: String = ""
    buffer_size: BufferSize = 1000
    cursor: Cursor = None

    def measure(self, value: Any) -> str:
        if len(text := fields.text(value)) > self.buffer_size:
            raise InvalidValueError(f"has {len(text)} characters, and the buffer holds {self.buffer_size}", 263)
        return text

    def _check(self) -> None:
        super()._check()
        _check_cursor(self.cursor, len(self.value))


def _check_cursor(cursor: int | None, length: int) -> None:
    if cursor is not None and cursor > length + 1:
        raise InvalidValueError(f"cursor {refuse(f'at most {length + 1}', cursor)}", _BAD_RECORD)


SETUPS: dict[str, type[Setup]] = {
    setup.kind: setup for setup in (LocatorSetup, StrokeSetup, ValuatorSetup, ChoiceSetup, PickSetup, StringSetup)
}
