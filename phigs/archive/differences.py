"""What differs between two scenes, by structure and element."""

import difflib
import hashlib
import itertools
import operator
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from phigs.archive.contents import Contents, place, stored_settings
from phigs.archive.forms import read_contents
from phigs.archive.index import in_order
from phigs.archive.packing import Pool, packer
from phigs.archive.scenes import contents_of
from phigs.archive.values import defaults, identical
from phigs.elements import Element
from phigs.files import FilePath, source_path
from phigs.scene import Scene, as_scene
from phigs.store import Store
from phigs.store.diagrams import counted
from phigs.workstation import Workstation
from traversal.settings import Settings
from traversal.values.fields import StructureId
from traversal.values.frozen_table import Table
from traversal.values.value import Value

Span: TypeAlias = tuple[range, range]  # old elements, and the new ones that stand in their place

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_MOST_COMPARISONS = 100_000
_LONGEST_SHOWN = 160
_CONTEXT = 20  # characters shown before the first that differs


@dataclass(frozen=True)
class Difference:
    """Something that was "added", "removed" or "changed" (its `kind`). `str()` is a line of a report.

    It is an element if it has a position, counted from 1, in the old structure or the new; a whole
    `structure` if it has none; and the workstation, or one `setting` of it, if `structure` is None.
    `old` and `new` are the two elements, tuples of elements, or settings' values.
    """

    kind: str
    structure: StructureId | None = None
    old_position: int | None = None
    new_position: int | None = None
    setting: str | None = None
    old: Any = None
    new: Any = None

    def __str__(self) -> str:
        sign, only = _SIGNS[self.kind], self.new if self.kind == "added" else self.old
        if self.structure is None:
            if self.setting is None:
                return f"{sign} workstation"
            where = f"workstation, {self.setting}"
        elif position := self.new_position or self.old_position:
            moved = self.kind == "changed" and self.old_position != position
            where = place(self.structure, position) + f" (was {self.old_position})" * moved
        else:
            return f"{sign} {place(self.structure)}: {counted(len(only), 'element')}"
        return f"{sign} {where}: {describe_change(self.old, self.new) if self.kind == 'changed' else _shown(only)}"


def diff(old: FilePath | Scene | Store | Workstation, new: FilePath | Scene | Store | Workstation) -> list[Difference]:
    """The differences between two archives, scenes, stores or workstations: none exactly if they save the same.

    Raises as `load` does.

    >>> from phigs import elements as el
    >>> old = Store.from_structures({"lamp": [el.Label(1), el.SetInteriorColor("red")]})
    >>> new = Store.from_structures({"lamp": [el.SetInteriorColor("blue")], "desk": []})
    >>> print(*diff(old, new), sep="\\n")
    + structure 'desk': 0 elements
    - structure 'lamp', element 1: Label(1)
    ~ structure 'lamp', element 1 (was 2): SetInteriorColor color: 'red' -> 'blue'
    """
    (before, old_settings), (after, new_settings) = _contents(old), _contents(new)
    differences = []
    for structure in in_order({*before, *after}):
        if structure not in before:
            differences.append(Difference("added", structure, new=tuple(after[structure])))
        elif structure not in after:
            differences.append(Difference("removed", structure, old=tuple(before[structure])))
        else:
            differences += _in_structure(structure, tuple(before[structure]), tuple(after[structure]))
    return [*differences, *_in_workstation(old_settings, new_settings)]


def _contents(source: FilePath | Scene | Store | Workstation) -> Contents:
    scene = as_scene(source)
    return read_contents(source_path(source)) if scene is None else contents_of(scene)


def _in_structure(structure: StructureId, old: Sequence[Element], new: Sequence[Element]) -> Iterator[Difference]:
    if len(old) == len(new) and all(map(identical, old, new)):
        return
    for gone, come in _unmatched(_fingerprints(old), _fingerprints(new)):
        # Of the elements that differ, those of one type are likely to be versions of each other.
        types = [type(old[i]) for i in gone], [type(new[j]) for j in come]
        i, j = gone.start, come.start
        for removed, added in [*_unmatched(*types), (range(len(gone), 0), range(len(come), 0))]:
            for _ in range(gone.start + removed.start - i):
                if not identical(old[i], new[j]):
                    yield Difference("changed", structure, i + 1, j + 1, old=old[i], new=new[j])
                i, j = i + 1, j + 1
            yield from (Difference("removed", structure, k + 1, old=old[k]) for k in range(i, i + len(removed)))
            yield from (Difference("added", structure, None, k + 1, new=new[k]) for k in range(j, j + len(added)))
            i, j = i + len(removed), j + len(added)


def _fingerprints(elements: Sequence[Element]) -> list[Hashable]:
    return [
        (content, *[hashlib.sha256(blob).digest() for blob in blobs]) if blobs else content
        for content, blobs in map(packer(Pool().share), elements)
    ]


def _unmatched(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[Span]:
    """The spans between the runs that two sequences share.

    difflib gives the more natural answer, but can take cubic time. Until what is left is short, this skips
    to the nearest point at which the two agree again.
    """
    i, j, old_end, new_end = 0, 0, len(old), len(new)
    while old_end and new_end and old[old_end - 1] == new[new_end - 1]:
        old_end, new_end = old_end - 1, new_end - 1
    while True:
        while i < old_end and j < new_end and old[i] == new[j]:
            i, j = i + 1, j + 1
        if (old_end - i) * (new_end - j) <= _MOST_COMPARISONS:
            break
        next_i, next_j = _next_agreement(old, range(i, old_end), new, range(j, new_end))
        yield range(i, next_i), range(j, next_j)
        i, j = next_i, next_j
    matcher = difflib.SequenceMatcher(None, old[i:old_end], new[j:new_end], autojunk=False)
    for operation, i1, i2, j1, j2 in matcher.get_opcodes():
        if operation != "equal":
            yield range(i + i1, i + i2), range(j + j1, j + j2)


def _next_agreement(old: Sequence[Hashable], left: range, new: Sequence[Hashable], right: range) -> tuple[int, int]:
    seen_old: dict[Hashable, int] = {}
    seen_new: dict[Hashable, int] = {}
    for i, j in itertools.zip_longest(left, right):
        if i is not None:
            seen_old.setdefault(old[i], i)
        if j is not None:
            seen_new.setdefault(new[j], j)
            if new[j] in seen_old:
                return i if i is not None and old[i] == new[j] else seen_old[new[j]], j
        if i is not None and old[i] in seen_new:
            return i, seen_new[old[i]]
    return left.stop, right.stop


def _in_workstation(old: Settings | None, new: Settings | None) -> Iterator[Difference]:
    if old is None or new is None:
        if old is not new:
            yield Difference("added" if old is None else "removed")
        return
    usual = dict(zip((field.name for field in Settings._fields), defaults(Settings), strict=True))
    before, after = usual | stored_settings(old), usual | stored_settings(new)
    for name in sorted({*before, *after}):
        if type(before.get(name)) is type(after.get(name)) is Table:
            for index in in_order({*before[name], *after[name]}):
                yield from _in_setting(f"{name}[{index!r}]", index, before[name], after[name])
        else:
            yield from _in_setting(name, name, before, after)


def _in_setting(setting: str, key: Any, old: Any, new: Any) -> Iterator[Difference]:
    kind = "added" if key not in old else "removed" if key not in new else "changed"
    if kind != "changed" or not identical(old[key], new[key]):
        yield Difference(kind, setting=setting, old=old.get(key), new=new.get(key))


def describe_change(old: Any, new: Any) -> str:
    """As little as says what changed: only the fields, and of an array only the first number."""
    if isinstance(old, Value) and type(old) is type(new):
        parts = zip(old._fields, old._values(), new._values(), strict=True)
        changed = [f"{field.name}: {describe_change(a, b)}" for field, a, b in parts if not identical(a, b)]
        return f"{type(old).__name__} {'; '.join(changed)}"
    if type(old) is type(new) is np.ndarray and (old.dtype, old.shape) == (new.dtype, new.shape):
        bits = f"u{old.itemsize}"
        places = np.argwhere(old.view(bits) != new.view(bits))
        first = tuple(places[0].tolist())
        return f"{old[first]!s} -> {new[first]!s} at {list(first)}" + f" and {len(places) - 1:,} more" * (
            len(places) > 1
        )
    if type(old) is type(new) is tuple and len(old) == len(new) and max(len(repr(old)), len(repr(new))) > 80:
        at = next(at for at in range(len(old)) if not identical(old[at], new[at]))
        return f"item {at}: {describe_change(old[at], new[at])}"
    if type(old) is type(new) and type(old) in (str, bytes):
        skipped = sum(itertools.takewhile(bool, map(operator.eq, old, new))) - _CONTEXT
        if skipped > _CONTEXT:
            return f"...{_shown(old[skipped:])} -> ...{_shown(new[skipped:])}"
    return f"{_shown(old)} -> {_shown(new)}"


def _shown(value: Any) -> str:
    text = f"<{'×'.join(map(str, value.shape))} {value.dtype}>" if type(value) is np.ndarray else repr(value)
    text = " ".join(line.strip() for line in text.split("\n"))
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
