"""Reading what a page sends. Anything malformed raises `InvalidValueError`."""

import json
import math
from typing import Any, TypeVar

import phigs
from phigs import InvalidValueError
from phigs.viewer.outline import TOP, Name, Outline, Route
from phigs.viewer.stage import MAX_SIDE, MOVES, Move, Shot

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


def structure(outline: Outline, value: object) -> Name | None:
    if expect(str, value, "a structure") == "top":
        return TOP
    if value not in outline.by_key:
        raise InvalidValueError("there is no such structure")
    return outline.by_key[str(value)]


def positions(value: object) -> Route:
    return tuple(expect(int, position, "a position") for position in items(value, "a route", 1))


def route(outline: Outline, value: object) -> Route:
    found = positions(value)
    if sum(1 for _ in outline.follow(found)) != len(found):
        raise InvalidValueError("there is no element on that route")
    return found


def shot(outline: Outline, question: dict[str, Any]) -> Shot:
    """Hidden structures that a reload has taken away are passed over."""
    room, camera, isolated, until = map(question.get, ("room", "camera", "isolated", "until"))
    keys = [expect(str, key, "a structure") for key in items(question.get("hidden", []), "hidden")]
    return Shot(
        None if room is None else _room(room),
        None if camera is None else _camera(camera),
        frozenset(outline.by_key[key] for key in keys if key in outline.by_key),
        None if isolated is None else outline.by_key.get(expect(str, isolated, "isolated")),
        None if until is None else outline.path(outline.route_at(index(outline, until))),
    )


def index(outline: Outline, value: object) -> int:
    if not outline.visits:
        raise InvalidValueError("this traversal cannot be stepped through")
    return integer(value, "the step", 0, outline.visits - 1)


def _room(value: object) -> tuple[int, int]:
    width, height = (integer(side, "a side of the picture", 1, MAX_SIDE) for side in items(value, "the room", 2, 2))
    return width, height


def _camera(value: object) -> phigs.Camera:
    fields = expect(dict, value, "the camera")
    if fields.keys() != set(phigs.Camera.__match_args__):
        raise InvalidValueError(f"the camera must have {', '.join(phigs.Camera.__match_args__)}")
    return phigs.Camera(**fields)


def moves(value: object) -> list[Move]:
    return [_move(*items(move, "a move", 1)) for move in items(value, "moves", 0, _MOST_MOVES)]


def _move(kind: object, *amounts: Any) -> Move:
    numbers = all(type(amount) in (int, float) and abs(amount) <= 1e9 for amount in amounts)
    if MOVES.get(expect(str, kind, "a move")) != len(amounts) or not numbers or (kind == "zoom" and amounts[0] <= 0):
        raise InvalidValueError(f"a move must be one of {', '.join(MOVES)}, with its amounts")
    return Move(str(kind), amounts)
