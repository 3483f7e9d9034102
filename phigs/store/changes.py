"""What has been edited since a watcher last looked."""

from collections.abc import Callable

from traversal.values.fields import StructureId


class ChangeLog:
    """For each structure edited, created or deleted, how many elements at its head and its tail are untouched.

    `Store._watch` makes one for each workstation. The store notes a change before it makes it, so the log may
    overstate (an edit that was undone still counts) and never understates. A watcher that must not miss a change
    when it is interrupted reads `pending`, acts on it, and only then calls `clear`.
    """

    __slots__ = ("__weakref__", "on_rest", "pending")

    def __init__(self, on_rest: Callable[[], object] | None = None) -> None:
        self.pending: dict[StructureId, tuple[int, int]] = {}
        self.on_rest = on_rest

    def clear(self) -> None:
        """Start afresh. The dictionary that was `pending` is left as it is."""
        self.pending = {}

    def take(self) -> dict[StructureId, tuple[int, int]]:
        """The pending changes, which are then cleared."""
        changes, self.pending = self.pending, {}
        return changes

    def note(self, structure: StructureId, head: int, tail: int) -> None:
        earlier = self.pending.get(structure)
        if earlier is None:
            self.pending[structure] = head, tail
        elif head < earlier[0] or tail < earlier[1]:
            self.pending[structure] = min(head, earlier[0]), min(tail, earlier[1])
