"""Bringing a private store up to date by the fewest edits, so that its workstations keep what they have recorded."""

import operator
from collections.abc import Hashable, Mapping, Sequence
from itertools import compress, count
from typing import NamedTuple

import phigs
from phigs import elements as el
from phigs.viewer.outline import Name


class Stretch(NamedTuple):
    """The `elements` that a structure is to have between the first `head` and the last `tail` of its present ones."""

    elements: Sequence[el.Element]
    head: int = 0
    tail: int = 0


def patch(store: phigs.Store, stretches: Mapping[Name, Stretch | None]) -> set[Name]:
    """None deletes a structure. Returns those that came or went, or changed their length or what they execute."""
    reshaped = {name for name, stretch in stretches.items() if stretch is None or name not in store}
    insertions = []
    for name, stretch in stretches.items():
        new, head, tail = stretch or Stretch(())
        editor = store.open(name)
        old = store[name][head : len(store[name]) - tail]
        for start, stop, elements in _differences(old, new):
            if stop - start == len(elements) == 1 and _executed(old[start]) == _executed(elements[0]):
                editor.pointer = head + stop
                editor.replace(*elements)
            else:
                reshaped.add(name)
                insertions.append((name, head + start, head + stop, elements))
        editor.close()
    # Everything is taken out before anything is put in, or two structures that changed places would make a cycle.
    for name, start, stop, _ in reversed(insertions):
        if start < stop:
            store.open(name).delete_range(start + 1, stop)
    for name, start, _, elements in insertions:
        editor = store.open(name)
        editor.pointer = start
        editor.insert(*elements)
        editor.close()
    for name in reshaped:
        if stretches[name] is None:
            store.delete(name)
    return reshaped


def _differences(old: Sequence[el.Element], new: Sequence[el.Element]) -> list[tuple[int, int, Sequence[el.Element]]]:
    """Slices of `old`, in order, with what takes the place of each. An element that is unchanged is the same object."""
    differing = compress(count(), map(operator.is_not, old, new))
    if len(old) == len(new):
        return [(at, at + 1, new[at : at + 1]) for at in differing]
    shorter = min(len(old), len(new))
    head = next(differing, shorter)
    tail = min(next(compress(count(), map(operator.is_not, reversed(old), reversed(new))), shorter), shorter - head)
    return [(head, len(old) - tail, new[head : len(new) - tail])]


def _executed(element: el.Element) -> Hashable:
    if isinstance(element, el.ExecuteInstances):
        return element.structure, len(element.matrices)
    return element.structure if isinstance(element, el.ExecuteStructure) else None
