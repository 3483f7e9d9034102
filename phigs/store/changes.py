"""What has been edited since a watcher last looked."""

from traversal.protocols import Change
from traversal.values.fields import StructureId


class ChangeLog:
    """For each structure edited, created or deleted, how many elements at each end are untouched.

    It may overstate a change (an edit that was undone still counts), and never understates one.
    """

    def __init__(self) -> None:
        self._changes: dict[StructureId, Change] = {}

    def take(self) -> dict[StructureId, Change]:
        """The changes since the last call."""
        changes, self._changes = self._changes, {}
        return changes

    def note(self, structure: StructureId, head: int, tail: int) -> None:
        earlier = self._changes.get(structure)
        if earlier is not None:
            head, tail = min(head, earlier.head), min(tail, earlier.tail)
        self._changes[structure] = Change(head, tail)
