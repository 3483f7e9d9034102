"""The structures posted to one workstation."""

from typing import TYPE_CHECKING
from weakref import ref

from phigs.store.network import structure_id
from traversal.values.fields import StructureId, checked, number_in

if TYPE_CHECKING:
    from phigs.store.store import Store

_priority = number_in(0, 1, error=208)


class Postings:
    """They follow the store's deletions, renamings and transactions. The store does not keep them alive."""

    def __init__(self, store: "Store") -> None:
        self._network = store._network
        self._posted = self._network.add_workstation()

    def post(self, structure: StructureId, priority: float = 0.5) -> None:
        """Post a structure, after the others of its priority. One that is missing is created empty."""
        structure, priority = structure_id(structure), checked("priority", _priority, priority)
        self._network.create(structure)
        self._network.post(ref(self._posted), structure, (priority, next(self._network.serials)))

    def unpost(self, structure: StructureId) -> None:
        """Unpost a structure, if it is posted."""
        self._network.post(ref(self._posted), structure_id(structure), None)

    def clear(self) -> None:
        for structure in list(self._posted):
            self.unpost(structure)

    def items(self) -> tuple[tuple[StructureId, float], ...]:
        """(structure, priority) in drawing order: lowest priority first, and then as posted."""
        ordered = sorted(self._posted.items(), key=lambda item: item[1])
        return tuple((structure, priority) for structure, (priority, _) in ordered)
