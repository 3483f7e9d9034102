"""From the bytes of an old archive to its structures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

import phigs
import phigs.standard.routines  # declares the MAKERS
from phigs import elements as el
from phigs.archive.contents import Contents, place
from phigs.archive.old import Survey
from phigs.elements.unknown import Unknown
from phigs.errors import ArchiveError, PhigsError
from phigs.phar import container
from phigs.phar.fields import Fields
from phigs.phar.layouts import Dialect, Layout
from phigs.phar.openphigs import OPENPHIGS
from phigs.phar.pex import PEX
from phigs.standard.content import MAKERS, Content
from phigs.standard.description import new_workstation
from traversal.settings import Settings
from traversal.values.fields import StructureId

# The standard's own routines for these need a store, and refuse light 0, which OpenPHIGS has.
_MAKERS: dict[str, Callable[..., el.Element]] = MAKERS | {
    "execute_structure": el.ExecuteStructure,
    "set_light_source_state": el.SetLightSourceState,
}
_HEAD_BYTES = 4  # an element's type and length
_MOST_LIGHTS = 8


def survey(data: bytes) -> Survey:
    """Read all that can be read of a file. Damage is listed, and not raised."""
    structures: dict[StructureId, Sequence[el.Element]] = {}
    named: set[StructureId] = set()
    problems: list[str] = []

    @contextmanager
    def noting(prefix: str = "") -> Iterator[None]:
        try:
            yield
        except ArchiveError as error:
            problems.append(f"{prefix}{error}")

    with noting(), np.errstate(all="ignore"):
        file, index = container.read_header(data), None
        with noting():
            container.check_end(file)
        with noting("its index: "):
            index = container.read_index(file)
        # The index is written when the file is closed, so that of a file with no end mark is out of date.
        blocks = container.find_blocks(file, data) if problems or index is None else index
        named.update(block.structure for block in index or ())
        for block in blocks:
            named.add(block.structure)
            with noting(f"{place(block.structure)}: "):
                if block.structure in structures:
                    raise ArchiveError("it is given twice; the first is kept")
                structures[block.structure] = _elements(file.of(container.read_block(file, block)), block.length)
    in_order = dict(sorted(structures.items()))
    return Survey(Contents(in_order, _settings(structures.values())), named, problems)


def _elements(block: Fields, length: int) -> list[el.Element]:
    """The header does not say which implementation wrote a file, but only one's lengths add up to a block."""
    for dialect in (PEX, OPENPHIGS):
        if (records := _split(block.of(block.data), length, dialect.unit)) is not None:
            return [_element(dialect, position, *record) for position, record in enumerate(records, 1)]
    raise ArchiveError(f"the lengths of its {length:,} elements do not add up to its {block.left:,} bytes")


def _split(block: Fields, length: int, unit: int) -> list[tuple[int, Fields]] | None:
    """The type and the bytes of each element, or None if they do not fill the block."""
    records = []
    try:
        for _ in range(length):
            kind, size = block.unpack("HH")
            records.append((kind, block.of(block.take(size * unit - _HEAD_BYTES))))
    except ArchiveError:
        return None
    return None if block.left else records


def _element(dialect: Dialect, position: int, kind: int, fields: Fields) -> el.Element:
    """One of an unknown type, or with a value that means nothing here, is kept as its bytes."""
    try:
        content = _fitting([table[kind] for table in dialect.layouts], fields)
        return _MAKERS[content.type](*content.arguments)
    except ArchiveError as error:
        raise ArchiveError(f"element {position}, of {dialect.name} type {kind}: {error}") from None
    except (KeyError, PhigsError):
        byte_order = "little-endian" if fields.order == "<" else "big-endian"
        return Unknown(f"{dialect.name} element {kind}", (byte_order, bytes(fields.data)))


def _fitting(layouts: Sequence[Layout], fields: Fields) -> Content:
    """The content by the first layout that leaves nothing over but padding."""
    for layout in layouts:
        fields.position = 0
        try:
            content = layout(fields)
        except ArchiveError as error:
            fault = error
        else:
            if fields.left < 4:
                return content
            fault = ArchiveError(f"it has {fields.left:,} bytes too many")
    raise fault


def _settings(structures: Iterable[Sequence[el.Element]]) -> Settings:
    """An old archive holds no workstation, but its structures were written for one in the standard's initial state.

    Any lights that they turn on were in that workstation's table, so lights at the eye stand in for them.
    """
    workstation = new_workstation(phigs.Store(), Settings().size)
    workstation.window, workstation.hidden_surface_mode = None, "z-buffer"  # the structures' own elements turn it on
    switches = [element for elements in structures for element in elements if type(element) is el.SetLightSourceState]
    lights = sorted({light for switch in switches for light in switch.on})[:_MOST_LIGHTS]
    workstation.lights.update({light: phigs.Headlight(1 / len(lights)) for light in lights})
    return workstation._snapshot()
