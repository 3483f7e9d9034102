"""Questions that a traversal answers without drawing."""

from collections.abc import Iterable, Iterator
from types import UnionType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.limits import check_expansion
from traversal.paths import checked_path
from traversal.protocols import Path
from traversal.settings import Settings
from traversal.sinks.bounds import world_bounds
from traversal.sinks.search import search
from traversal.sinks.trace import Visit, visits
from traversal.tables.filters import Filter
from traversal.values import fields
from traversal.values.arrays import Array, in_3d
from traversal.values.fields import StructureId, checked


def _settings(store: object, workstation: Workstation | None) -> Settings:
    checked("the store", fields.instance_of(Store), store)
    checked("the workstation", fields.optional(fields.instance_of(Workstation)), workstation)
    return Settings() if workstation is None else workstation._settings


def trace(
    store: Store | Workstation,
    structure: StructureId | None = None,
    workstation: Workstation | None = None,
    *,
    after: Path | None = None,
    only: type | tuple[type, ...] = el.Element,
) -> Iterator[Visit]:
    """Yield, lazily, a `Visit` for every element in traversal order.

    `trace(store, structure)` follows one network, and `trace(workstation)` the posted ones in drawing order.
    The traversal starts from the workstation's initial state, or from the default one. `only` keeps the
    elements of some types, such as `el.Primitive`. `after` is the path of a visit to go on from; getting there
    skips every structure that the path does not execute. Raises a `PhigsError` if there is no such structure,
    or its traversal has no such path.

    >>> store = Store.from_structures({"car": [el.ExecuteStructure("wheel")], "wheel": [el.Label("hub")]})
    >>> [visit.path for visit in trace(store, "car")]
    [(('car', 1),), (('car', 1), ('wheel', 1))]
    """
    roots = [] if structure is None else [structure]
    if isinstance(store, Workstation) and structure is None and workstation is None:
        roots, workstation, store = [name for name, _ in store.postings], store, store.store
    elif structure is None:
        raise InvalidValueError("trace needs a workstation, or a store and the structure to start from")
    start = _settings(store, workstation).start()
    assert isinstance(store, Store)
    only = checked("only", _element_types, only)
    for root in roots:
        store[root]
    after = () if after is None else checked_path(store, after)
    if after:
        if after[0][0] not in roots:
            expected = "a posted structure" if structure is None else repr(structure)
            raise InvalidValueError(f"the path starts at {after[0][0]!r}, not at {expected}", 203)
        del roots[: roots.index(after[0][0])]
    networks = [visits(store, root, start, () if number else after, only) for number, root in enumerate(roots)]
    return networks[0] if len(networks) == 1 else (visit for network in networks for visit in network)


def _element_types(value: Any) -> tuple[type, ...]:
    types = (value,) if isinstance(value, type | UnionType) else tuple(fields.items(value))
    if not all(isinstance(kind, type | UnionType) for kind in types):
        raise fields.refuse("element types", value)
    return types


def bounds(store: Store, structure: StructureId, workstation: Workstation | None = None) -> Array | None:
    """The low and high corners, as a (2, 3) array, of the world box around a network's primitives.

    Returns None if it has none. Clipping is not applied, but the workstation's invisibility filter is.
    Raises `LimitError` for a network too large to traverse.

    >>> bounds(Store.from_structures({1: [el.Polyline([(0, 0), (2, 3)])]}), 1).tolist()
    [[0.0, 0.0, 0.0], [2.0, 3.0, 0.0]]
    """
    return world_bounds(store, [structure], _settings(store, workstation))


def spatial_search(
    store: Store,
    start: StructureId | Path,
    point: ArrayLike,
    distance: float = 0.0,
    *,
    ceiling: int = 1,
    modeling_clip: bool = True,
    filters: Iterable[Filter] = (),
    inverted_filters: Iterable[Filter] = (),
    workstation: Workstation | None = None,
) -> Iterator[Visit]:
    """Yield, in traversal order, the visit of each primitive within `distance` of a world `point`.

    `start` is a structure, or a path to go on from: the search begins after its last element (and all
    that it executes), whose position may be 0. It ends on leaving the structure at level `ceiling` of that
    path, the root being 1. A primitive's names must pass all of `filters` and none of `inverted_filters`.

    Text counts as its extent in the font "mono", unexpanded and unspaced, and annotation text as its position.
    With `modeling_clip`, what lies outside the modeling clip volume is not found, whether or not clipping is on.

    Raises `InvalidValueError` for a path that no traversal takes, or a ceiling outside it.

    >>> store = Store.from_structures({1: [el.Polyline([(0, 0), (1, 0)]), el.Polyline([(0, 5), (1, 5)])]})
    >>> [visit.path for visit in spatial_search(store, 1, (0.5, 4), distance=1.5)]
    [((1, 2),)]
    """
    settings = _settings(store, workstation)
    if not isinstance(start, tuple | list):
        store[start]
        start = ((start, 0),)
    after = checked_path(store, start, first=0)
    if not 1 <= checked("the ceiling", fields.integer, ceiling) <= len(after):
        raise InvalidValueError(f"the ceiling must be from 1 to {len(after)}, not {ceiling}", 204)
    check_expansion(store, after[0][0])
    filter_list = fields.tuple_of(fields.instance_of(Filter))
    return search(
        store,
        settings,
        after,
        ceiling,
        in_3d(np.array(checked("the point", fields.point, point))),
        max(checked("the distance", fields.number, distance), 0.0),
        modeling_clip,
        checked("filters", filter_list, filters),
        checked("inverted_filters", filter_list, inverted_filters),
    )
