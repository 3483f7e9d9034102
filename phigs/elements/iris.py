"""The lighting of IRIS GL: `lmdef` and `lmbind`."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, TypeAlias

from numpy.typing import ArrayLike

from phigs.elements.base import Attribute
from raster.errors import InvalidValueError
from traversal.tables.indexes import changeable_index
from traversal.tables.iris import DEFAULTS, Binding
from traversal.values import color, fields
from traversal.values.fields import Switch, checked, optional
from traversal.values.value import Converted, default
from traversal.walker import Cursor

# The numbers are those of <gl/gl.h>, so that a C array can be used as it is.
_TOKENS = {
    0: "lmnull",
    1: "emission",
    2: "ambient",
    3: "diffuse",
    4: "specular",
    5: "shininess",
    6: "colorindexes",
    7: "alpha",
    101: "lcolor",
    102: "position",
    103: "spotdirection",
    104: "spotlight",
    201: "localviewer",
    202: "attenuation",
    204: "twoside",
}
_DEFTYPES = {0: "material", 100: "light", 200: "lmodel"}
_TARGETS = {1000: "material", 1001: "backmaterial", 1200: "lmodel"} | {1100 + n: f"light{n}" for n in range(8)}


def _spelled_out(word: str, names: Iterable[str], prefix: str = "") -> str:
    """The name that a C constant stands for, or a Fortran one, which is its first six letters."""
    word = word.lower()
    return next((name for name in names if word in (prefix + name, (prefix + name)[:6])), word)


def _token(value: Any) -> str | float:
    return _spelled_out(value, _TOKENS.values()) if isinstance(value, str) else fields.number(value)


def _deftype(value: Any) -> str:
    if isinstance(value, str):
        value = _spelled_out(value, DEFAULTS, prefix="def")
    return fields.one_of(*DEFAULTS)(_DEFTYPES.get(value, value) if fields.is_integer(value) else value)


def _definition_index(value: Any) -> int:
    return fields.integer_in(1, 65535)(changeable_index()(value))


def _rgb(value: Any) -> Any:
    return color.resolve(color.direct_color(value))


def _position(value: Any) -> tuple[float, ...]:
    position = fields.tuple_of(fields.number, 4)(value)
    if not any(position):
        raise fields.refuse("a point, or a direction that is not zero", value)
    return position


def _spotlight(value: Any) -> tuple[float, float]:
    exponent, spread = fields.pair(value)
    if not (0 <= exponent <= 128 and 0 <= spread <= 180):
        raise fields.refuse("an exponent from 0 to 128 and a spread from 0 to 180 degrees", value)
    return exponent, spread


def _flag(value: Any) -> bool:
    return fields.switch(int(value) if isinstance(value, float) and value in (0, 1) else value)


Values: TypeAlias = Converted[tuple[float, ...] | None, ArrayLike | None]
Rgb = Annotated[Values, optional(_rgb)]
Flag = Annotated[bool | None, optional(_flag)]
Tokens = Annotated[Converted[tuple[str | float, ...], Iterable[str | float]], fields.tuple_of(_token)]


class LmDef(Attribute):
    """Define, or change, "material", "light" or "lmodel" number `index`, for the rest of this structure.

    Only the properties that are given change, and a bound definition changes at once. Give them as
    keywords, or in `properties` as the token array of IRIS GL. Its constants may be given by their C or
    Fortran names, or by number. A leading "LMNULL", or `reset=True`, first restores the defaults.
    `half_angle=True` on a lighting model gives the N·H highlights of SGI and OpenGL in place of R·V.

    >>> LmDef("material", 1, ["DIFFUSE", 1, 0, 0, "SHININESS", 20, "LMNULL"]).properties[:2]
    ('diffuse', 1.0)
    """

    deftype: Annotated[Converted[str, str | int], _deftype]
    index: Annotated[int, _definition_index]
    properties: Tokens = default(())
    reset: Switch = False
    emission: Rgb = default(None)
    ambient: Rgb = default(None)
    diffuse: Rgb = default(None)
    specular: Rgb = default(None)
    shininess: Annotated[float | None, optional(fields.number_in(0, 128))] = None
    alpha: Annotated[float | None, optional(fields.fraction)] = None
    colorindexes: Annotated[Values, optional(fields.tuple_of(fields.non_negative, 3))] = default(None)
    lcolor: Rgb = default(None)
    position: Annotated[Values, optional(_position)] = default(None)
    spotdirection: Annotated[Values, optional(fields.direction)] = default(None)
    spotlight: Annotated[Values, optional(_spotlight)] = default(None)
    localviewer: Flag = None
    attenuation: Annotated[Values, optional(fields.tuple_of(fields.non_negative, 2))] = default(None)
    twoside: Flag = None
    half_angle: Flag = None

    def _check(self) -> None:
        self._changes()

    def _leads_with_null(self) -> bool:
        return self.properties[:1] in (("lmnull",), (0,))

    def _default(self, name: object) -> Any:
        defaults = DEFAULTS[self.deftype]
        if name not in defaults._fields:
            raise InvalidValueError(f"{name!r} is not a property of a {self.deftype}: {', '.join(defaults._fields)}")
        return getattr(defaults, str(name))

    def _changes(self) -> dict[str, Any]:
        """The properties to set: those of the token array, and then the keywords."""
        checks = {field.name: field.check for field in self._fields[4:]}
        changes = {}
        tokens: list[Any] = list(self.properties[self._leads_with_null() :])
        while tokens and (name := _TOKENS.get(tokens[0], tokens[0])) != "lmnull":
            like = self._default(name)
            count = len(like) if isinstance(like, tuple) else 1
            values, tokens = tokens[1 : 1 + count], tokens[1 + count :]
            if len(values) < count:
                raise InvalidValueError(f"{name} needs {count} values, and the array ends after {len(values)}")
            changes[name] = checked(name, checks[name], values if count > 1 else values[0])
        for name in checks:
            if getattr(self, name) is not None:
                self._default(name)
                changes[name] = getattr(self, name)
        return changes

    def _apply(self, cursor: Cursor) -> None:
        key, definition = (self.deftype, self.index), DEFAULTS[self.deftype]
        if not (self.reset or self._leads_with_null()):
            definition = cursor.state.lm_definitions.get(key, definition)
        cursor.define("lm_definitions", key, definition._replace(**self._changes()))


def _target(value: Any) -> str:
    if fields.is_integer(value) and value in _TARGETS:
        return _TARGETS[value]
    name = _spelled_out(value, _TARGETS.values()) if isinstance(value, str) else ""
    if re.fullmatch("material|backmaterial|lmodel|light(0|[1-9][0-9]*)", name):
        return name
    raise fields.refuse("'material', 'backmaterial', 'lmodel', or 'light0', 'light1' and so on", value)


class LmBind(Attribute):
    """Bind a definition to "material", "backmaterial", "lmodel", "light0", "light1"... Index 0 unbinds.

    Lighting is on while both a material and a lighting model are bound, and then takes the place of the
    PHIGS PLUS lights. A light's position and spot direction take the modeling transform in force here.

    >>> LmBind("LIGHT0", 1)
    LmBind('light0', 1)
    """

    target: Annotated[Converted[str, str | int], _target]
    index: Annotated[int, fields.integer_in(0, 65535)]

    def _apply(self, cursor: Cursor) -> None:
        if self.target.startswith("light"):
            binding = Binding("light", self.index, tuple(cursor.placement().ravel().tolist()))
        else:
            binding = Binding(self.target.removeprefix("back"), self.index)
        cursor.define("lm_bindings", self.target, binding)
