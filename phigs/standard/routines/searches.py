"""Paths, element search and incremental spatial search."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import phigs
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.content import content, is_integer
from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.routine import inquiry
from phigs.standard.routines.tables import core_filter
from phigs.standard.state import OPEN, system

_MOST_PATHS = 1_000_000


def _nameable(paths: Iterable[Any]) -> Iterator[t.Path]:
    return (path for path in paths if all(is_integer(structure) for structure, _ in path))


def listed(paths: Iterable[Any]) -> list[t.Path]:
    """The paths through structures that a program can name."""
    found = list(itertools.islice(_nameable(paths), _MOST_PATHS + 1))
    if len(found) > _MOST_PATHS:
        raise error(OTHER_ERROR, f"there are more than {_MOST_PATHS:,} paths")
    return found


@inquiry(OPEN)
def inquire_paths_to_ancestors(structure: int, order: e.PathOrder, depth: int) -> list[t.Path]:
    return listed(system.store.paths_to_ancestors(structure, order, depth))


@inquiry(OPEN)
def inquire_paths_to_descendants(structure: int, order: e.PathOrder, depth: int) -> list[t.Path]:
    return listed(system.store.paths_to_descendants(structure, order, depth))


@inquiry(OPEN)
def element_search(
    structure: int, start: int, forward: e.Forward, included: list[e.ElementType], excluded: list[e.ElementType]
) -> tuple[e.Found, int | None]:
    def wanted(element: Any) -> bool:
        types = {"all", content(element).type}
        return not types.isdisjoint(included) and types.isdisjoint(excluded)

    direction = "forward" if forward else "backward"
    anything = phigs.elements.Element, None
    position = system.store.search(structure, anything, start=start, direction=direction, where=wanted)
    return position is not None, position


# fmt: off
@inquiry(OPEN)
def incremental_spatial_search_3(
    point: t.Point3, distance: float, start: t.Path, modeling_clip: e.Clipping, ceiling: int,
    filters: list[t.Filter], inverted_filters: list[t.Filter],
) -> t.Path:
    """The path is empty if nothing is found."""
    visits = phigs.spatial_search(
        system.store, tuple(start), point, distance, ceiling=ceiling, modeling_clip=modeling_clip,
        filters=map(core_filter, filters), inverted_filters=map(core_filter, inverted_filters),
        workstation=description.untouched(),
    )
    return next(_nameable(visit.path for visit in visits), ())


@inquiry(OPEN)
def incremental_spatial_search(
    point: t.Point2, distance: float, start: t.Path, modeling_clip: e.Clipping, ceiling: int,
    filters: list[t.Filter], inverted_filters: list[t.Filter],
) -> t.Path:
    return incremental_spatial_search_3((*point, 0), distance, start, modeling_clip, ceiling, filters, inverted_filters)
# fmt: on
