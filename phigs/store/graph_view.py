"""The store's graph as networkx sees it.

A networkx graph is three mappings, and its own views work by putting others in their place. These read the edges
where the structures hold them, so nothing is copied, and networkx is not imported until a program asks for the graph.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from phigs.store.structure import Structure
from traversal.values.fields import StructureId

if TYPE_CHECKING:
    import networkx as nx


class _Attributes(dict[str, Any]):
    """The data of a node or an edge. It is made on request, so a change would be lost, and is refused."""

    __slots__ = ()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("the store's graph is read-only; work on store.graph.copy()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class _Derived(Mapping[StructureId, Any]):
    """A live mapping whose keys and values are both looked up when they are asked for."""

    __slots__ = ("_keys", "_value")

    def __init__(self, keys: Callable[[], Collection[StructureId]], value: Callable[[StructureId], Any]) -> None:
        self._keys, self._value = keys, value

    def __getitem__(self, key: StructureId) -> Any:
        if key not in self._keys():
            raise KeyError(key)
        return self._value(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys()

    def __iter__(self) -> Iterator[StructureId]:
        return iter(self._keys())

    def __len__(self) -> int:
        return len(self._keys())

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def graph_view(structures: Mapping[StructureId, Structure]) -> "nx.DiGraph[StructureId]":
    import networkx as nx

    def edge(parent: StructureId, child: StructureId) -> _Attributes:
        return _Attributes(count=structures[parent]._children[child])

    def successors(parent: StructureId) -> _Derived:
        held = structures[parent]
        return _Derived(lambda: held._children, lambda child: edge(parent, child))

    def predecessors(child: StructureId) -> _Derived:
        held = structures[child]
        return _Derived(lambda: held._parents, lambda parent: edge(parent, child))

    graph: Any = nx.freeze(nx.DiGraph())
    graph._node = _Derived(structures.keys, lambda structure: _Attributes(elements=structures[structure]))
    graph._succ, graph._pred = _Derived(structures.keys, successors), _Derived(structures.keys, predecessors)
    graph.__networkx_cache__ = None  # it would not hear of edits
    return graph  # type: ignore[no-any-return]
