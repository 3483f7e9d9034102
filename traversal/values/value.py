"""The base of elements and table entries: immutable, checked, and defined by their fields alone."""

import functools
import inspect
import reprlib
from collections.abc import Callable, Hashable
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar, dataclass_transform

import numpy as np

from raster.errors import InvalidValueError

Stored = TypeVar("Stored")
Given = TypeVar("Given")

REQUIRED: Any = inspect.Parameter.empty
_NOTHING = object()


class Converted(Generic[Stored, Given]):
    """Tells a type checker that a field takes a `Given` and holds a `Stored`."""

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type | None = None) -> Stored: ...
        def __set__(self, instance: object, value: Given) -> None: ...


def default(value: object) -> Any:
    """The default of a `Converted` field, which a type checker would not otherwise accept."""
    return value


class Field(NamedTuple):
    """`check` returns the canonical form of a value, or raises `InvalidValueError`."""

    name: str
    check: Callable[[Any], Any]
    default: Any

    def convert(self, owner: str, value: object) -> Any:
        """Check a value, naming its owner and this field in any error."""
        try:
            return self.check(value)
        except InvalidValueError as error:
            raise InvalidValueError(f"{owner}: {self.name} {error}", error.number) from None


@dataclass_transform(frozen_default=True, eq_default=False)
class _ValueType(type):
    """Turns each `name: Annotated[type, check]` of a class body into a slot and an argument."""

    def __new__(
        mcs, name: str, bases: tuple[type, ...], body: dict[str, Any], abstract: bool = False, **options: Any
    ) -> Any:
        draft = type(name, (), body)  # annotations can only be read from a class, and slots must precede it
        own = [
            Field(field, hint.__metadata__[-1], body.pop(field, REQUIRED))
            for field, hint in inspect.get_annotations(draft).items()
            if hasattr(hint, "__metadata__")
        ]
        body["__slots__"] = tuple(field.name for field in own)
        cls: Any = super().__new__(mcs, name, bases, body, **options)
        cls._fields = (*getattr(cls, "_fields", ()), *own)
        setattr(cls, "__match_args__", tuple(field.name for field in cls._fields))  # noqa: B010
        cls._abstract = abstract
        cls.__init__ = _refuse if abstract else _initializer(cls)
        return cls


def _refuse(self: object, *_: object, **__: object) -> None:
    raise InvalidValueError(f"{type(self).__name__} is a base class; make one of its subclasses")


@functools.cache
def _template(count: int, checks_whole: bool) -> CodeType:
    """The code of `__init__` for so many fields. Written as source, as dataclasses do, it has no loop to run."""
    lines = [
        f"def __init__(self, {', '.join(f'field{k}' for k in range(count))}):",
        "    try:",
        *[f"        set{k}(self, field{k} if field{k} is plain{k} else check{k}(field{k}))" for k in range(count)],
        "        self._check()" if checks_whole else "        pass",
        "    except InvalidValueError as error:",
        "        raise explain(self, error) from None",
    ]
    scope: dict[str, Any] = {}
    exec("\n".join(lines), scope)
    code: CodeType = scope["__init__"].__code__
    return code


def _initializer(cls: Any) -> Callable[..., None]:
    """The template, with this class's argument names and checks. Compiling one for each would slow the import."""
    scope: dict[str, Any] = {"InvalidValueError": InvalidValueError, "explain": _explain, "__name__": cls.__module__}
    for k, (name, check, usual) in enumerate(cls._fields):
        scope[f"plain{k}"] = usual if usual is None or type(usual) is bool else _NOTHING  # it needs no check
        scope[f"set{k}"], scope[f"check{k}"] = getattr(cls, name).__set__, check
    code = _template(len(cls._fields), hasattr(cls, "_check"))
    code = code.replace(co_varnames=("self", *cls.__match_args__, "error"), co_qualname=cls.__name__)
    defaults = tuple(field.default for field in cls._fields if field.default is not REQUIRED)
    return FunctionType(code, scope, argdefs=defaults)


def _explain(value: "Value", error: InvalidValueError) -> InvalidValueError:
    """The first field left unset is the one at fault; with none, the fields disagree with each other."""
    culprit = next((f"{field.name} " for field in value._fields if not hasattr(value, field.name)), "")
    return InvalidValueError(f"{type(value).__name__}: {culprit}{error}", error.number)


class Value(metaclass=_ValueType):
    """An immutable record whose constructor, equality, `repr` and stored forms derive from its fields.

    A field holds None, a bool, int, float, str or bytes, a read-only array, another value, a table, or
    a tuple of these. Giving a class its own fields back always makes an equal value. A subclass whose
    fields constrain each other defines `_check`.
    """

    _fields: ClassVar[tuple[Field, ...]]
    _abstract: ClassVar[bool]

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. Raises `InvalidValueError` as the constructor would."""
        copy = object.__new__(type(self))
        try:
            for name, check, _ in self._fields:
                object.__setattr__(copy, name, check(changes.pop(name)) if name in changes else getattr(self, name))
            if changes:
                raise InvalidValueError(f"has no field {next(iter(changes))!r}")
            if hasattr(copy, "_check"):
                copy._check()
        except InvalidValueError as error:
            raise _explain(copy, error) from None
        return copy

    def _values(self) -> tuple[Any, ...]:
        return tuple([getattr(self, field.name) for field in self._fields])

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable; use replace({name}=...) for a changed copy")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or _comparable(self._values()) == _comparable(other._values())

    def __hash__(self) -> int:
        return hash(_comparable(self._values()))

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), self._values()  # through the constructor, or arrays would come back writable

    def __repr__(self) -> str:
        shown = [
            _show(value) if field.default is REQUIRED else f"{field.name}={_show(value)}"
            for field, value in zip(self._fields, self._values(), strict=True)
            if field.default is REQUIRED or _comparable(value) != _comparable(field.check(field.default))
        ]
        return f"{type(self).__name__}({', '.join(shown)})"


def _comparable(value: Any) -> Hashable:
    if type(value) is np.ndarray:
        return value.dtype.str, value.shape, value.tobytes()
    return tuple([_comparable(item) for item in value]) if type(value) is tuple else value


_LONGEST_SHOWN = 24


def _show(value: object) -> str:
    if isinstance(value, np.ndarray):
        small = value.size <= _LONGEST_SHOWN
        return repr(value.tolist()) if small else f"<{'×'.join(map(str, value.shape))} {value.dtype}>"
    if type(value) is tuple:
        items = [_show(item) for item in value[:_LONGEST_SHOWN]] + ["..."] * (len(value) > _LONGEST_SHOWN)
        return f"({', '.join(items)}{',' * (len(value) == 1)})"
    return reprlib.repr(value) if isinstance(value, bytes) else repr(value)
