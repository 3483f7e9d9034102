"""The notation in which the C data types are declared. Each declaration gives a `typedef` and a ctypes class.

    Ppoint = struct(Pfloat x y)                       members of one type, in order
    Ppoint_list = struct(Pint num_points; Ppoint *points)
    Pcoval = union(Pint ind; struct(Pfloat x y z) general)

`struct Ploc(...)` gives each aggregate inside it the tag `Ploc_` and its member's name. `Pfloat low_value|low` is a
member that the X sample implementation knows by a second name.
"""

import ctypes
import re
from collections import deque
from typing import Any

# Every type by name, and the typedefs of those that the header must declare, in order.
TYPES: dict[str, Any] = {
    "char": ctypes.c_char,
    "int": ctypes.c_int,
    "unsigned": ctypes.c_uint,
    "float": ctypes.c_float,
    "long": ctypes.c_long,
    "size_t": ctypes.c_size_t,
    "XID": ctypes.c_ulong,
    **dict.fromkeys(["void", "Display", "XRectangle"], ctypes.c_char),  # only ever pointed to
}
TYPEDEFS: list[str] = []

_TOKEN = re.compile(r"[();=]|[^\s();=]+")
_DECLARATOR = re.compile(r"(\**)(\w+)(?:\|(\w+))?((?:\[\d+\])*)")


def declare_enumeration(name: str, members: list[str]) -> None:
    TYPES[name] = ctypes.c_int
    TYPEDEFS.append("typedef enum {\n    " + ",\n    ".join(members) + f"\n}} {name};")


def declare(notation: str) -> None:
    """Declare types. One that is not an aggregate is written as `Pmatrix[3][3] = Pfloat`."""
    tokens = deque(_TOKEN.findall(notation))
    while tokens:
        declarator, _ = tokens.popleft(), tokens.popleft()
        base, text = _type(tokens)
        name, TYPES[name] = _declared(base, declarator)
        TYPEDEFS.append(f"typedef {text.replace(' @', '')} {declarator};")


def _type(tokens: deque[str], tag: str = "") -> tuple[Any, str]:
    """The type that the tokens begin with, and its C. An @ marks the place for its tag."""
    kind = tokens.popleft()
    if kind not in ("struct", "union"):
        return TYPES[kind], kind
    if (following := tokens.popleft()) != "(":
        tag, _ = following, tokens.popleft()
    fields, lines, ending = [], [], ""
    while ending != ")":
        base, text = _type(tokens, tag)
        while (ending := tokens.popleft()) not in (";", ")"):
            fields.append(_declared(base, ending))
            tagged = text.replace(" @", f" {tag}_{fields[-1][0]}" if tag else "")
            lines.append(f"{tagged} {ending};" if "|" not in ending else _twice_named(text, *ending.split("|")))
    aggregate = type(kind, (ctypes.Structure if kind == "struct" else ctypes.Union,), {"_fields_": fields})
    return aggregate, f"{kind} @ {{\n    " + "\n".join(lines).replace("\n", "\n    ") + "\n}"


def _twice_named(c_type: str, name: str, synonym: str) -> str:
    return f"PHIGS_TWICE_NAMED({c_type}, {name}, {synonym});"


def _declared(base: Any, declarator: str) -> tuple[str, Any]:
    """The name in a declarator such as `*points` or `dir[2]`, and its type."""
    stars, name, _, sizes = _DECLARATOR.findall(declarator)[0]
    for _ in stars:
        base = ctypes.POINTER(base)
    for size in re.findall(r"\d+", sizes)[::-1]:
        base *= int(size)
    return name, base


def member(aggregate: Any, *names: str) -> Any:
    """The type of a member of a structure or union, or of a member of that."""
    for name in names:
        aggregate = dict(aggregate._fields_)[name]
    return aggregate
