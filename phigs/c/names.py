"""Finds a function by its name, and a name by its function identifier."""

import functools
import re
from collections.abc import Iterator

from phigs.c import (  # noqa: F401 (they declare layouts and adapters)
    content,
    declarations,
    escapes,
    input_layouts,
    irregular,
    layouts,
    plus_layouts,
    splines,
    with_data,
    workstation_types,
)
from phigs.c.function import ADAPTED, Function
from phigs.standard.routines import ROUTINES

_DECLARATION = re.compile(r"(?:(-?\d+)\s+)?([\w#]+)\(([^)]*)\)\s+(\w+)")


def _declared(text: str) -> Iterator[tuple[str, tuple[str, list[str], int | None]]]:
    """Each function's name; and its routine, its parameters, and its function identifier if one is written."""
    for number, name, parameters, routine in _DECLARATION.findall(text):
        parameters = re.sub(r"(\w*)@", r"\1num_elems_appl_list \1start_ind", parameters)
        parameters = parameters.replace("%", "num_elems_impl_list")
        if "#" in name:
            solid = parameters.replace("#", "3").replace("echo_area", "echo_vol").split()
            yield name.replace("#", "3"), (f"{routine}_3", solid, int(number) if number else None)
            number = ""
        yield name.replace("#", ""), (routine, parameters.replace("#", "").split(), int(number) if number else None)


def _identifiers() -> dict[str, int]:
    found, identifier = {}, 0
    for name, (_, _, written) in _declared(declarations.SIGNALING):
        found[name] = identifier = identifier + 1 if written is None else written
    return found


DECLARED = dict(_declared(declarations.SIGNALING + declarations.OTHERS + declarations.PRIVATE))
PRIVATE = dict(_declared(declarations.PRIVATE)).keys()

_NUMBERED = _identifiers() | declarations.IN_C
FUNCTION_NAMES = {identifier: name for name, identifier in _NUMBERED.items()}
IDENTIFIERS = {f"Pfn_{name if name.startswith('phigs') else name[1:]}": number for name, number in _NUMBERED.items()}
IDENTIFIERS |= {f"Pfn_{old}": _NUMBERED[name] for old, name in declarations.OLD_IDENTIFIERS.items()}


@functools.cache
def function(name: str) -> Function:
    routine, parameters, written = DECLARED[name]
    identifier = _NUMBERED.get(name, -9999 if written is None else written)
    return Function(name, ADAPTED.get(routine) or ROUTINES[routine], parameters, identifier)
