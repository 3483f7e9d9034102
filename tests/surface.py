"""Describes everything that a program can depend on, as JSON.

`python -m tests.surface > tests/data/surface-NAME.json` freezes it for a release.
"""

import ctypes
import enum
import importlib
import inspect
import json
import re

import typer

import phigs
from phigs.c import constants as c_constants
from phigs.c import names as c_names
from phigs.c import structures, workstation_types
from phigs.cli import app
from phigs.fortran import constants, library

# For each module, its public names; None stands for its `__all__`, or for all that it defines.
MODULES = {
    "phigs": None,
    "phigs.c": None,
    "phigs.elements": None,
    "phigs.errors": None,
    "phigs.fortran": None,
    "phigs.shapes": None,
    "phigs.testing": None,
    "raster.geometry": ["Geometry"],
    "raster.group": ["INHERITED", "Call", "Draw", "Group"],
    "raster.render": None,
    "raster.style": [
        *("Bitwise", "ColorSource", "Comparison", "Cube", "DepthCue", "Index", "Light", "Marker", "Material"),
        *("Nearest", "Shading", "Side", "Style", "BLACK", "WHITE"),
    ],
    "raster.target": ["FrameBuffer", "Target", "View"],
}


def results():
    """Types that calls return, and that no module exports."""
    store = phigs.Store.from_structures({1: [phigs.shapes.box()]})
    workstation = phigs.Workstation(store, (8, 8))
    workstation.post(1)
    workstation.look_at()
    return {
        "a shown primitive": type(workstation.render().primitives[0]),
        "a structure": type(store[1]),
        "a text extent": type(phigs.text_extent("a")),
        "facilities": type(workstation.facilities),
    }


def parameters(function):
    try:
        signature = inspect.signature(function)
    except ValueError:  # it is built in
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else re.sub(r" at 0x\w+", "", repr(p.default))]
        for p in signature.parameters.values()
        if p.name != "self"
    ]


def describe(name, thing):
    """The arguments of a thing and of its members, by dotted name. What cannot be called has None."""
    yield name, parameters(thing) if callable(thing) and not isinstance(thing, enum.EnumType) else None
    if inspect.isclass(thing):
        foreign = {
            member
            for base in thing.__mro__
            if base.__module__.split(".")[0] not in ("phigs", "traversal", "raster")
            for member in vars(base)
        }
        for member in sorted({*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - foreign):
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                yield (
                    f"{name}.{member}",
                    parameters(value) if inspect.isfunction(value) or inspect.ismethod(value) else None,
                )


def python():
    for path, names in MODULES.items():
        module = importlib.import_module(path)
        defined = [n for n, v in vars(module).items() if getattr(v, "__module__", None) == path and n[0] != "_"]
        for name in names or getattr(module, "__all__", defined):
            yield from describe(f"{path}.{name}", getattr(module, name))
    for name, kind in results().items():
        yield from ((member, arguments) for member, arguments in describe(name, kind) if member != name)


def command_line():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        yield f"phigs {name}", None
        for option in command.params:
            for spelling in (*option.opts, *option.secondary_opts):
                yield f"phigs {name} {spelling}", repr(option.default)


def fortran():
    for name, routine in library.routines().items():
        yield name, [argument.c_type for argument in (*routine.inputs, *routine.outputs)]
    for name, value in re.findall(r"(\w+) *= *(-?\d+)", constants.include_file()):
        yield name, int(value)


def c():
    for name in c_names.DECLARED.keys() - c_names.PRIVATE:
        yield name, c_names.function(name).prototype
    yield from (c_constants.MACROS | c_names.IDENTIFIERS).items()
    yield from ((f"PHIGS_{name}", number) for name, number in workstation_types.NUMBERS.items())
    for enumeration in (*c_constants.ENUMERATIONS.values(), *c_constants.OTHER_ENUMERATIONS):
        names = c_constants.members(enumeration)[1]
        yield from ((name, number) for number, name in enumerate(names) if name != "PELEM_NUM_EL_TYPES")
    for name, c_type in structures.TYPES.items():
        yield name, ctypes.sizeof(c_type)
        yield from ((f"{name}.{each}", getattr(c_type, each).offset) for each, _ in getattr(c_type, "_fields_", ()))


def surface():
    parts = {"python": python(), "command line": command_line(), "fortran": fortran(), "c": sorted(c())}
    return {part: dict(names) for part, names in parts.items()}


if __name__ == "__main__":
    parts = (
        f"{json.dumps(part)}: {{\n" + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in names.items()) + "\n}"
        for part, names in surface().items()
    )
    print("{" + ",\n".join(parts) + "}")
