"""Paths, element search and incremental spatial search."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

import phigs
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import Integers, first, fitting, integers, member, sublists
from phigs.fortran.content import ELEMENT_TYPES, content
from phigs.fortran.errors import error
from phigs.fortran.routine import inquiry
from phigs.fortran.state import OPEN, system
from phigs.fortran.structures import numbered
from phigs.fortran.tables import name_filter
from traversal.protocols import Path

_MOST_PATHS = 1_000_000


def _can_be_given(path: Path) -> bool:
    return len(numbered(structure for structure, _ in path)) == len(path)


def _path_result(room: int, path: Path, *before: object) -> tuple[int, Integers]:
    """A path's length, and the array PATH(2, *) of its structures and positions."""
    length, _ = fitting(room, path, *before)
    return length, np.reshape(path, -1)


def nth_path(paths: Iterator[Path], ipthsz: int, n: int) -> tuple[int, int | None, Integers | None]:
    """The number of paths, and the nth of them."""
    found = list(itertools.islice(filter(_can_be_given, paths), _MOST_PATHS + 1))
    if len(found) > _MOST_PATHS:
        raise error(-1, f"there are more than {_MOST_PATHS:,} paths")
    count, path = member(n, found)
    return (count, None, None) if path is None else (count, *_path_result(ipthsz, path, count))


@inquiry(OPEN)
def pqpan(strid: int, pthord: c.PathOrder, pthdep: int, ipthsz: int, n: int) -> tuple[int, int | None, Integers | None]:
    """Inquire paths to ancestors."""
    return nth_path(system.store.paths_to_ancestors(strid, pthord, pthdep), ipthsz, n)


@inquiry(OPEN)
def pqpde(strid: int, pthord: c.PathOrder, pthdep: int, ipthsz: int, n: int) -> tuple[int, int | None, Integers | None]:
    """Inquire paths to descendants."""
    return nth_path(system.store.paths_to_descendants(strid, pthord, pthdep), ipthsz, n)


@inquiry(OPEN)
def pels(
    strid: int, strtep: int, srcdir: c.Forward, eisn: int, eis: Integers, eesn: int, ees: Integers
) -> tuple[c.Found, int | None]:
    """Element search."""
    included, excluded = ({*map(ELEMENT_TYPES.decode, integers(*types))} for types in ((eisn, eis), (eesn, ees)))

    def wanted(element: Any) -> bool:
        types = {"PEALL", content(element).type}
        return bool(types & included) and not types & excluded

    direction = "forward" if srcdir else "backward"
    position = system.store.search(
        strid, (phigs.elements.Element, None), start=strtep, direction=direction, where=wanted
    )
    return position is not None, position


def _filters(count: int, *sets: Integers) -> Iterable[phigs.Filter]:
    """A list of filters, from the ends and members of their inclusion sets and of their exclusion sets."""
    include_ends, include, exclude_ends, exclude = sets
    included = sublists(count, include_ends, lambda total: integers(total, include), 2006)
    excluded = sublists(count, exclude_ends, lambda total: integers(total, exclude), 2006)
    return map(name_filter, included, excluded)


# fmt: off
@inquiry(OPEN)
def piss3(
    srpx: float, srpy: float, srpz: float, sdist: float, spthsz: int, spath: Integers, mclipf: c.Clipping, srchci: int,
    nfln: int, nflisx: Integers, nflis: Integers, nflesx: Integers, nfles: Integers,
    ifln: int, iflisx: Integers, iflis: Integers, iflesx: Integers, ifles: Integers, ipthsz: int,
) -> tuple[int, Integers]:
    """Incremental spatial search 3."""
    start = tuple(map(tuple, np.reshape(first(2 * spthsz, spath), (-1, 2)).tolist()))
    visits = phigs.spatial_search(
        system.store,
        start,
        (srpx, srpy, srpz),
        sdist,
        ceiling=srchci,
        modeling_clip=mclipf,
        filters=_filters(nfln, nflisx, nflis, nflesx, nfles),
        inverted_filters=_filters(ifln, iflisx, iflis, iflesx, ifles),
        workstation=description.untouched(),
    )
    return _path_result(ipthsz, next(filter(_can_be_given, (visit.path for visit in visits)), ()))


@inquiry(OPEN)
def piss(
    srpx: float, srpy: float, sdist: float, spthsz: int, spath: Integers, mclipf: c.Clipping, srchci: int,
    nfln: int, nflisx: Integers, nflis: Integers, nflesx: Integers, nfles: Integers,
    ifln: int, iflisx: Integers, iflis: Integers, iflesx: Integers, ifles: Integers, ipthsz: int,
) -> tuple[int, Integers]:
    """Incremental spatial search."""
    filters = nfln, nflisx, nflis, nflesx, nfles, ifln, iflisx, iflis, iflesx, ifles
    return piss3.function(srpx, srpy, 0, sdist, spthsz, spath, mclipf, srchci, *filters, ipthsz)
# fmt: on
