"""Finding elements by their type and by the names, labels and text in them."""

from collections.abc import Iterator
from typing import Any

from phigs import elements as el
from phigs.viewer.outline import TOP, Name, Outline, callee
from phigs.viewer.wording import fields_of, type_name
from traversal.values.value import Value

_MOST_FOUND = 200
_LONGEST_READ = 10_000  # characters or items of one field


def search(outline: Outline, query: str) -> tuple[list[tuple[Name | None, int]], int]:
    """The structure and position of the first elements that have every word of the query, and how many do.

    One execution of each structure comes first, so that ten thousand bolts do not bury the one nut.
    """
    words = query.casefold().split()
    first: dict[Name, tuple[Name | None, int]] = {}
    others: list[tuple[Name | None, int]] = []
    for structure in (TOP, *outline.store) if words else ():
        for position, element in enumerate(outline.elements(structure), 1):
            text = _text(element)
            if all(word in text for word in words):
                child = callee(element)
                if child is None or child in first:
                    others.append((structure, position))
                else:
                    first[child] = structure, position
    return [*first.values(), *others[:_MOST_FOUND]][:_MOST_FOUND], len(first) + len(others)


def _text(element: el.Element) -> str:
    # Every execution would match "cut" or "structure", which is never what is meant.
    kind = "" if isinstance(element, el.ExecuteStructure) else type_name(element)
    return " ".join([kind, *_words(tuple(fields_of(element).values()))]).casefold()


def _words(values: tuple[Any, ...]) -> Iterator[str]:
    for value in values[:_LONGEST_READ]:
        if type(value) is tuple:
            yield from _words(value)
        elif isinstance(value, Value):
            yield from _words(tuple(fields_of(value).values()))
        elif type(value) is str:
            yield value[:_LONGEST_READ]
        elif type(value) is int:
            yield f"#{value}"
