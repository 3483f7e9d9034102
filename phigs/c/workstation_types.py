"""C's workstation types, the X sample implementation's attributes of them, and their connection identifiers."""

import ctypes
import itertools
from typing import Any, NamedTuple

from phigs.c.errors import error
from phigs.c.function import adapts, call
from phigs.c.memory import FIRST_ADDRESS, bytes_at, text_at
from phigs.c.passing import Address, layout_in
from phigs.c.structures import TYPES
from phigs.c.windows import Window
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import MAKERS
from phigs.standard.datatypes import as_bytes
from phigs.standard.description import GENERIC_TYPES, WorkstationType
from phigs.standard.errors import OTHER_ERROR
from phigs.standard.screens import PictureFile, Screen
from phigs.standard.state import OPEN, system
from raster.target import MAX_SIZE

X_TOOL, X_DRAWABLE, _FIRST_CREATED = 30, 31, 1000

# Each attribute and its default. The header numbers them from 1, and adds `STRING` if the value is a string.
ATTRIBUTES: dict[str, Any] = {
    "BASE_NAME": 0,
    "WS_CATEGORY": 0,
    "DC_MODEL": 1,
    "X_DISPLAY": "",
    "X_DISPLAY_NAME": "",
    "X_BUF_MODE": 1,
    "X_HANDLE_EXPOSE": 1,
    "X_HANDLE_DESTROY": 0,
    "X_CMAP_PROP_ATOM": 0,
    "TOOL_WIDTH": 600,
    "TOOL_HEIGHT": 600,
    "TOOL_X": 50,
    "TOOL_Y": 50,
    "TOOL_LABEL": "PHIGS Workstation",
    "TOOL_ICON_LABEL": "",
    "TOOL_BORDER_WIDTH": 0,
}
STRING = 256
NUMBERS = {name: k + STRING * isinstance(value, str) for k, (name, value) in enumerate(ATTRIBUTES.items(), 1)}

_CATEGORIES = e.options_of(e.Category)

# What PHIGS PLUS starts a traversal with, where the core starts with something else.
_START = [
    ("set_polyline_shading_method", "flat"),
    *((f"set_{side}interior_shading_method", "flat") for side in ("", "back_")),
    *((f"set_{side}reflectance_model", "none") for side in ("", "back_")),
    ("set_back_reflectance_properties", p.ReflectanceProperties()),
    ("set_back_interior_style", "hollow"),
    ("set_back_interior_style_index", 1),
    ("set_back_interior_color", p.COLOR_1),
]

_set: dict[int, dict[str, Any]] = {}  # the attributes that types have been given
_strings: dict[str, Any] = {}  # those whose addresses the program has been given


class Connection(NamedTuple):
    """A connection identifier, and the attributes of the type that says what it points to."""

    address: int
    attributes: dict[str, Any]
    copy: bytes | None = None  # of what it points to, where that is known

    def screen(self, workstation: int) -> Screen:
        if not self.attributes["BASE_NAME"]:
            return PictureFile(workstation, text_at(self.address) if self.copy else None)
        display, drawable = layout_in(tuple[Address, int], "Pconnid_x_drawable").read(self.address)
        if not display:
            raise error(50, "its display is NULL")
        repaints, adjusts = bool(self.attributes["X_HANDLE_EXPOSE"]), bool(self.attributes["DC_MODEL"])
        return Window(display, drawable, repaints=repaints, adjusts=adjusts)


def install() -> None:
    """Give the standard layer C's types."""
    start = tuple(MAKERS[name](value) for name, value in _START)
    ours = {X_TOOL: WorkstationType("outin", size=(600, 600)), X_DRAWABLE: WorkstationType(size=(600, 600))}
    system.types = {number: kind._replace(initial_attributes=start) for number, kind in (GENERIC_TYPES | ours).items()}
    _set[X_DRAWABLE] = {"BASE_NAME": 1}


def _attributes(number: int) -> dict[str, Any]:
    kind = system.any_workstation_type(number)
    specific = [each.connection for each in system.workstations.values() if each.specific_type == number]
    given = specific[0].attributes if specific and isinstance(specific[0], Connection) else _set.get(number, {})
    width, height = kind.raster_size()
    return (
        ATTRIBUTES
        | given
        | {"WS_CATEGORY": _CATEGORIES.number(kind.category), "TOOL_WIDTH": width, "TOOL_HEIGHT": height}
    )


@adapts()
def open_workstation(workstation: int, address: Address, workstation_type: int) -> None:
    """Only a name that ends in .png counts as a file's, since other implementations' connections may be anything."""
    connection = Connection(address, _attributes(workstation_type))
    if connection.attributes["BASE_NAME"]:
        if address < FIRST_ADDRESS:
            raise error(50, "this type needs the address of a Pconnid_x_drawable")
        connection = connection._replace(copy=bytes_at(address, ctypes.sizeof(TYPES["Pconnid_x_drawable"])))
    elif address >= FIRST_ADDRESS and (name := ctypes.string_at(address)).lower().endswith(b".png"):
        connection = connection._replace(copy=name + b"\0")
    call("open_workstation", workstation, connection, workstation_type)
    if isinstance((opened := system.any_workstation(workstation)).screen, Window):
        opened.screen.serve(opened)


@adapts()
def inquire_workstation_connection_and_type(workstation: int) -> tuple[Address, int]:
    connection, specific_type = call("inquire_workstation_connection_and_type", workstation)
    return connection.copy or connection.address, specific_type


def _name(attribute: int) -> str:
    if attribute not in NUMBERS.values():
        raise error(OTHER_ERROR, f"there is no workstation type attribute {attribute}")
    return next(name for name, number in NUMBERS.items() if number == attribute)


def _check_created(number: int) -> None:
    system.any_workstation_type(number)
    if number < _FIRST_CREATED or number not in system.types:
        raise error(-100, number)


@adapts(needs=OPEN)
def create_workstation_type(base: int) -> int:
    number = next(each for each in itertools.count(_FIRST_CREATED) if each not in system.types)
    _set[number], system.types[number] = _attributes(base), WorkstationType(*system.any_workstation_type(base))
    return number


@adapts(needs=OPEN)
def set_workstation_type_attribute(number: int, attribute: int, integer: int, string: Address) -> None:
    _check_created(number)
    name, kind = _name(attribute), system.types[number]
    if name in ("TOOL_WIDTH", "TOOL_HEIGHT") and 0 < integer <= MAX_SIZE:
        kind = kind._replace(size=(integer, kind.size[1]) if name == "TOOL_WIDTH" else (kind.size[0], integer))
    elif name == "WS_CATEGORY" and _CATEGORIES.options.get(integer) in ("output", "outin"):
        kind = kind._replace(category=_CATEGORIES.option(integer))
    elif name in ("TOOL_WIDTH", "TOOL_HEIGHT", "WS_CATEGORY", "BASE_NAME"):
        raise error(OTHER_ERROR, f"PHIGS_{name} cannot be set to {integer}")
    _set[number][name] = (text_at(string) if string else "") if attribute & STRING else integer
    system.types[number] = kind


@adapts(needs=OPEN)
def get_workstation_type_attribute(number: int, attribute: int) -> int:
    """A string is given by its address."""
    value = _attributes(number)[_name(attribute)]
    if isinstance(value, str):
        return ctypes.addressof(_strings.setdefault(value, ctypes.create_string_buffer(as_bytes(value))))
    return int(value)


@adapts(needs=OPEN)
def destroy_workstation_type(number: int) -> None:
    _check_created(number)
    del system.types[number], _set[number]
