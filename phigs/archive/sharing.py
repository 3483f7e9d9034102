"""Large values, such as textures, which an archive stores once however often they are used.

Such a value is named by a digest of its content, and each use of it is `{"shared": [name]}`. It lies in a record that
has the layout of a structure, so a release that knows nothing of sharing still opens the file, and keeps it whole.
"""

import hashlib
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from phigs.archive.values import DEFINITION, TYPES, USE
from phigs.elements import Element
from phigs.elements.unknown import Unknown
from phigs.errors import InvalidValueError

PREFIX = "phigs:shared:"

# The first release reads these, and every element, only where they are used.
_INLINE = {
    *("AmbientLight", "DirectionalLight", "Headlight", "PositionalLight", "SpotLight", "DepthCue", "ColorProcessing"),
    *(
        "View",
        "Camera",
        "Filter",
        "Pattern",
        "LineBundle",
        "MarkerBundle",
        "TextBundle",
        "InteriorBundle",
        "EdgeBundle",
    ),
}
SHARED_TYPES: set[type] = {
    kind for name, kind in TYPES.items() if name not in _INLINE and not issubclass(kind, Element)
}

_NAME = re.compile(f"{PREFIX}[0-9a-f]{{32}}")
_PACKED_PREFIX = PREFIX.encode()
_PACKED_USE = re.compile(re.escape(b"\x81\xa6shared\x91\xd9\x2d") + b"(%s)" % _NAME.pattern.encode())


def is_wrapping(value: Unknown) -> bool:
    """A shared value of a newer release's type stays in its record's element, so that it is saved as it came."""
    return value.type == DEFINITION and len(value.values) == 1


def name_for(parts: Iterable[bytes | memoryview]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return PREFIX + digest.hexdigest()[:32]


def is_name(identifier: object) -> bool:
    return type(identifier) is str and identifier.startswith(PREFIX) and _NAME.fullmatch(identifier) is not None


def refuse_name(structure: object) -> None:
    if is_name(structure):
        raise InvalidValueError(f"structure {structure!r} cannot be saved: archives keep such names for their own use")


def names_in(content: bytes) -> list[str]:
    """The shared values that some MessagePack uses. Application data can add names, which does no harm."""
    return [name.decode() for name in _PACKED_USE.findall(content)] if _PACKED_PREFIX in content else []


def defined(name: str, elements: Any) -> Any:
    """The value that the elements of a shared value's record hold."""
    match elements:
        case [Unknown() as element] if is_wrapping(element):
            return element if type(element.values[0]) is Unknown else element.values[0]
    raise InvalidValueError(f"the record of {name} does not hold a shared value")


class Resolver:
    """Gives a reader the value for each `{"shared": [name]}`, reading each only once.

    `read` returns the elements of a shared value's record, or None if the archive lacks it. The reference is then kept
    as an unknown value.
    """

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        self._depth = 0

    def resolve(self, fields: Any, read: Callable[[str], Any]) -> Any:
        if len(fields) != 1 or not is_name(name := fields[0]):
            raise InvalidValueError("a reference to a shared value must hold only its name")
        if name not in self._values and self._depth < 2:
            self._depth += 1
            try:
                elements = read(name)
            finally:
                self._depth -= 1
            self._values[name] = Unknown(USE, (name,)) if elements is None else defined(name, elements)
        value = self._values.get(name)
        is_missing = type(value) is Unknown and value.type == USE
        if self._depth and not (type(value) is np.ndarray or is_missing):
            raise InvalidValueError(f"a shared value can share only arrays, and {name} is not one")
        return value
