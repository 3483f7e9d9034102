"""Scripts: what an operator does, a step to a line. docs/input.md gives the form."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from phigs.files import FilePath, as_path, decode_text, file_errors
from phigs.workstation.input.measures import Location, Picked, Pixels, Stroke
from phigs.workstation.input.setups import SETUPS
from raster.errors import InvalidValueError
from traversal.paths import instance_of
from traversal.values import fields
from traversal.values.fields import checked

Script: TypeAlias = FilePath | Iterable[str | tuple[str, int | str, Any]]

_ATOM = r'"(?:[^"\\]|\\.)*"|[^\s"“”#,:=]+'
_WORD = re.compile(rf"\s*(?:(\w+)=)?((?:{_ATOM})(?:[,:](?:{_ATOM}))*)(?=[\s#]|$)")
_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
_PLAIN = re.compile(r"[A-Za-z][\w.-]*", re.ASCII)
_RESERVED = ("and", "at", "none")


class Action(NamedTuple):
    """One device given a value, and triggered.

    A recording may give it a `fate`: "queued" for an event that outlived its device's mode or setup, and "lost" for
    the one that overflowed the queue.
    """

    kind: str
    name: int | str
    value: Any = None
    workstation: int | None = None
    fate: str | None = None


class Step(NamedTuple):
    """Simultaneous `actions`; or a `pause` of so many looks by the program; or with neither, a break."""

    where: str
    actions: tuple[Action, ...] = ()
    pause: int = 0

    def error(self, reason: object) -> InvalidValueError:
        return InvalidValueError(f"{self.where}: {reason}")


def read(script: Script) -> Iterator[Step]:
    """A file or a list is checked now. An iterator is read as the program goes, so it can see what came of a step."""
    if isinstance(script, str | bytes | os.PathLike):
        path = as_path(script, "a script")
        with file_errors("read", path):
            return iter(list(_steps(decode_text(path.read_bytes()).split("\n"), f"{path}, line")))
    steps = _steps(checked("a script", fields.items, script), "the script, line")
    return steps if isinstance(script, Iterator) else iter(list(steps))


def _steps(lines: Iterable[Any], place: str) -> Iterator[Step]:
    for number, line in enumerate(lines, 1):
        blank = Step(f"{place} {number}")
        try:
            step = _parsed(blank, line) if isinstance(line, str) else blank._replace(actions=(_given(line),))
        except InvalidValueError as error:
            raise blank.error(error) from None
        if step is not None:
            yield step


def _given(item: Any) -> Action:
    kind, name, value = checked("a step that is not text", fields.tuple_of(lambda part: part, 3), item)
    return Action(_kind(kind), checked("the name", fields.identifier, name), value)


def _kind(word: Any) -> str:
    return checked("the class of device", fields.one_of(*SETUPS), word)


def _parsed(step: Step, line: str) -> Step | None:
    groups: list[tuple[list[str], dict[str, str]]] = [([], {})]
    at = 0
    while match := _WORD.match(line, at):
        (option, word), at = match.groups(), match.end()
        if option:
            groups[-1][1][option.lower()] = word
        elif word.lower() == "and":
            groups.append(([], {}))
        else:
            groups[-1][0].append(word)
    if (rest := line[at:].strip()) and not rest.startswith("#"):
        raise InvalidValueError(f'cannot read {rest[:40]!r}; text goes in "straight quotes", and a point is x,y')
    alone = len(groups) == 1 and not groups[0][1]
    match [word.lower() for word in groups[0][0]] if alone else None:
        case []:
            return None
        case ["break"]:
            return step
        case ["pause", *count] if len(count) <= 1:
            return step._replace(pause=checked("a pause", fields.integer_in(1), _name(count[0]) if count else 1))
    return step._replace(actions=tuple(_action(words, options) for words, options in groups))


def _action(words: list[str], options: dict[str, str]) -> Action:
    fate = words.pop(0).lower() if words and words[0].lower() in ("queued", "lost") else None
    kind = _kind(words[0] if words else "")
    if len(words) < 2:
        raise InvalidValueError(f"{kind} needs the name or number of its device")
    name, words = _name(words[1]), words[2:]
    workstation = _option(options, "workstation", _integer)
    if fate == "lost":
        value = None
    elif words and words[0].lower() == "at" and kind in ("locator", "stroke", "pick"):
        value = Pixels(tuple(map(_numbers, words[1:] if kind == "stroke" else [_one(words[1:], "pixel x,y")])))
    else:
        value = _READERS[kind](words, options)
    if options:
        raise InvalidValueError(f"{next(iter(options))}= has no meaning here")
    return Action(kind, name, value, workstation, fate)


def _option(options: dict[str, str], name: str, reader: Callable[[str], Any], absent: Any = None) -> Any:
    return reader(options.pop(name)) if name in options else absent


def _one(words: Sequence[str], what: str) -> str:
    if len(words) != 1:
        raise InvalidValueError(f"expected one {what}, and found {len(words)} words")
    return words[0]


def _atoms(word: str, separator: str) -> list[str]:
    atoms: list[str] = re.findall(_ATOM, word)
    if separator.join(atoms) != word:
        raise InvalidValueError(f"cannot read {word[:40]!r}; put it in quotes if it is text")
    return atoms


def _text(word: str) -> str:
    if not _atoms(word, "")[0].startswith('"'):
        return word
    try:
        return fields.text(json.loads(word, strict=False))
    except ValueError:
        raise InvalidValueError(rf"cannot read {word[:40]}; write a backslash as \\") from None


def _name(word: str) -> int | str:
    return fields.identifier(int(word)) if _INTEGER.fullmatch(word) else _text(word)


def _integer(word: str) -> int:
    return checked("it", fields.integer, _name(word))


def _number(word: str) -> float:
    try:
        return fields.number(float(word))
    except ValueError:
        raise InvalidValueError(f"expected a number such as 0.5, and found {word[:40]!r}") from None


def _numbers(word: str) -> tuple[float, ...]:
    return tuple(map(_number, _atoms(word, ",")))


def _is_none(words: Sequence[str]) -> bool:
    return [word.lower() for word in words] == ["none"]


def _pick(words: list[str], options: dict[str, str]) -> Picked | None:
    if _is_none(words):
        return None
    path: Any = [tuple(map(_name, _atoms(word, ":"))) for word in words]
    identifiers = _option(options, "identifiers", lambda word: tuple(map(_name, _atoms(word, ","))), ())
    return Picked(path, identifiers, _option(options, "face", _integer), _option(options, "point", _numbers))


_READERS: dict[str, Callable[[list[str], dict[str, str]], Any]] = {
    "locator": lambda words, options: Location(
        _numbers(_one(words, "point x,y or x,y,z")), _option(options, "view", _integer, 0)
    ),
    "stroke": lambda words, options: Stroke(tuple(map(_numbers, words)), _option(options, "view", _integer, 0)),
    "valuator": lambda words, _: _number(_one(words, "number")),
    "choice": lambda words, _: None if _is_none(words) else _name(_one(words, 'choice, in "quotes" if need be')),
    "pick": _pick,
    "string": lambda words, _: _text(_one(words, 'text, in "quotes" if need be')),
}


def line(actions: Iterable[Action]) -> str:
    """The line that reads back as exactly these actions."""
    return " and ".join(" ".join(filter(None, _words(action))) for action in actions)


def _words(action: Action) -> Iterator[str | None]:
    yield from (action.fate, action.kind, _written(action.name))
    match value := action.value:
        case Location() | Stroke():
            yield from map(_written, [value.point] if isinstance(value, Location) else value.points)
            yield f"view={value.view}" if value.view else None
        case Picked():
            for step in value.path:
                yield ":".join(_written(part) for part in (*step, instance_of(step)) if part is not None)
            options = {"identifiers": value.pick_identifiers or None, "face": value.face, "point": value.point}
            yield from (f"{name}={_written(given)}" for name, given in options.items() if given is not None)
        case _ if action.fate != "lost":
            yield _written(value)
    yield None if action.workstation is None else f"workstation={action.workstation}"


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_written, value))
    if isinstance(value, str):
        plain = _PLAIN.fullmatch(value) and value.lower() not in _RESERVED
        return value if plain else json.dumps(value, ensure_ascii=not value.isprintable())
    return "none" if value is None else repr(value)
