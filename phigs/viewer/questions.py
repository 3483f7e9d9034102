"""Reading what a page sends. Anything malformed raises `InvalidValueError`."""

import json
import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

import phigs
from phigs import InvalidValueError
from phigs.viewer.outline import TOP, Level, Outline, Place, Route, below, key
from phigs.viewer.stage import MAX_SIDE, Shot
from phigs.viewer.steering import MOVES, Move
from phigs.viewer.viewpoints import Slot

T = TypeVar("T")

_MOST_MOVES = 256


def parse(body: bytes) -> dict[str, Any]:
    try:
        return expect(dict, json.loads(body), "the request")
    except (ValueError, RecursionError):
        raise InvalidValueError("the request must be a JSON object") from None


def expect(kind: type[T], value: object, what: str) -> T:
    if type(value) is not kind:
        raise InvalidValueError(f"{what} must be of type {kind.__name__}")
    return value


def integer(value: object, what: str, low: int, high: int) -> int:
    if not low <= (number := expect(int, value, what)) <= high:
        raise InvalidValueError(f"{what} must be from {low:,} to {high:,}")
    return number


def items(value: object, what: str, fewest: int = 0, most: float = math.inf) -> list[Any]:
    if not fewest <= len(found := expect(list, value, what)) <= most:
        raise InvalidValueError(f"{what} has too {'few' if len(found) < fewest else 'many'} items")
    return found


def level(outline: Outline, value: object) -> Level:
    """A structure, or the instances of an element, by its key."""
    text = expect(str, value, "a structure")
    if text == key(TOP):
        return TOP
    if text in outline.by_key:
        return outline.by_key[text]
    place = _place(outline, text)
    if place is None or below(*place, outline.store[place.structure][place.position - 1]) != place:
        raise InvalidValueError("there is no such structure")
    return place


def _place(outline: Outline, text: str) -> Place | None:
    found = re.fullmatch(r"(\w+)@([1-9][0-9]{0,15})", text)
    if not found or found[1] not in outline.by_key or int(found[2]) > len(outline.store[outline.by_key[found[1]]]):
        return None
    return Place(outline.by_key[found[1]], int(found[2]))


def slot(outline: Outline, value: object) -> Slot:
    """A view, by its key. One that has gone from the scene is view 0, which no camera replaces."""
    if value is None:
        return None
    text = expect(str, value, "a view")
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else _place(outline, text) or 0


def slot_key(view: Slot) -> str | None:
    return None if view is None else key(view) if isinstance(view, Place) else str(view)


def positions(value: object) -> Route:
    return tuple(expect(int, position, "a position") for position in items(value, "a route", 1))


def route(outline: Outline, value: object) -> Route:
    found = positions(value)
    if sum(1 for _ in outline.along(found)) != len(found):
        raise InvalidValueError("there is no element on that route")
    return found


def shot(outline: Outline, question: dict[str, Any]) -> Shot:
    """`camera` stands in for every view, and `cameras` for single ones. What a reload took away is passed over."""
    room, camera, isolated, until = map(question.get, ("room", "camera", "isolated", "until"))
    hidden = [expect(str, each, "a structure") for each in items(question.get("hidden", []), "hidden")]
    singles = expect(dict, question.get("cameras", {}), "cameras")
    cameras = {slot(outline, view): _camera(fields) for view, fields in singles.items()}
    cameras.pop(0, None)
    return Shot(
        None if room is None else _room(room),
        cameras if camera is None else cameras | {None: _camera(camera)},
        frozenset(outline.by_key[each] for each in hidden if each in outline.by_key),
        None if isolated is None else outline.by_key.get(expect(str, isolated, "isolated")),
        None if until is None else outline.path(outline.route_at(index(outline, until))),
        expect(bool, question.get("draft", False), "draft"),
    )


def still_meant(outline: Outline, question: dict[str, Any]) -> dict[str, Any]:
    """A question about a live scene, without a step or a selection that the program has since taken away."""
    checks: dict[str, Callable[[Outline, object], object]] = {"until": index, "selection": route}
    kept = dict(question)
    for field in checks.keys() & question.keys():
        try:
            checks[field](outline, question[field])
        except InvalidValueError:
            del kept[field]
    return kept


def index(outline: Outline, value: object) -> int:
    if not outline.visits:
        raise InvalidValueError("this traversal cannot be stepped through")
    return integer(value, "the step", 0, outline.visits - 1)


def _room(value: object) -> tuple[int, int]:
    width, height = (integer(side, "a side of the picture", 1, MAX_SIDE) for side in items(value, "the room", 2, 2))
    return width, height


def _camera(value: object) -> phigs.Camera:
    fields = expect(dict, value, "the camera")
    if not {"eye"} <= fields.keys() <= set(phigs.Camera.__match_args__):
        raise InvalidValueError(
            f"the camera must have an eye, and no more than {', '.join(phigs.Camera.__match_args__)}"
        )
    return phigs.Camera(**fields)


def moves(value: object) -> list[Move]:
    return [_move(*items(move, "a move", 1)) for move in items(value, "moves", 0, _MOST_MOVES)]


def _move(kind: object, *amounts: Any) -> Move:
    if MOVES.get(expect(str, kind, "a move")) != len(amounts) or (kind == "zoom" and number(amounts[0]) <= 0):
        raise InvalidValueError(f"a move must be one of {', '.join(MOVES)}, with its amounts")
    return Move(str(kind), tuple(map(number, amounts)))


def number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= 1e9:
        raise InvalidValueError("an amount must be a number of modest size")
    return float(value)
