"""The structures posted to one workstation."""

from weakref import ref

from phigs.store.network import Network, structure_id
from phigs.store.store import Store
from traversal.values.fields import StructureId, checked, number_in

_priority = number_in(0, 1, error=208)


class Postings:
    """A workstation's postings. They follow the store's deletions, renamings and transactions."""

    def __init__(self, store: Store) -> None:
        self._network = store._network
        self._posted = self._network.add_workstation()

    def post(self, structure: StructureId, priority: float = 0.5) -> None:
        """Post a structure, after the others of its priority. One that is missing is created empty."""
        structure, priority = structure_id(structure), checked("priority", _priority, priority)
        self._network.journal.atomically(self._network, self._post, structure, priority)

    def unpost(self, structure: StructureId) -> None:
        """Unpost a structure, if it is posted."""
        self._network.journal.atomically(self._network, self._unpost, [structure_id(structure)])

    def clear(self) -> None:
        self._network.journal.atomically(self._network, self._unpost, list(self._posted))

    def items(self) -> tuple[tuple[StructureId, float], ...]:
        """(structure, priority) in drawing order: lowest priority first, and then as posted."""
        posted = self._posted
        if posted.in_order is None:
            ordered = sorted(posted.items(), key=lambda item: item[1])
            posted.in_order = tuple((structure, priority) for structure, (priority, _) in ordered)
        return posted.in_order

    def _post(self, network: Network, structure: StructureId, priority: float) -> None:
        network.create(structure)
        network.post(ref(self._posted), structure, (priority, next(network.serials)))

    def _unpost(self, network: Network, structures: list[StructureId]) -> None:
        for structure in structures:
            network.post(ref(self._posted), structure, None)
