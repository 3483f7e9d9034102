"""Elements that give structures their hierarchy, landmarks and names."""

from phigs.elements.base import Attribute, Element
from traversal.state import State
from traversal.values.fields import Data, Identifier, Names
from traversal.walker import Cursor


class ExecuteStructure(Element):
    """Traverse another structure here. It inherits the state and the transform, and changes neither."""

    structure: Identifier

    def _apply(self, cursor: Cursor) -> None:
        cursor.callee = self.structure


class Label(Element):
    """A landmark for editing: an integer or a string. Traversal passes over it."""

    label: Identifier


class ApplicationData(Element):
    """Bytes or text that the application keeps in a structure. Traversal passes over it."""

    data: Data


class AddNamesToSet(Attribute, sets="names"):
    """Add to the name set, which the invisibility, highlighting, pick and search filters test."""

    names: Names

    def _setting(self, state: State) -> frozenset[int | str]:
        return state.names.union(self.names)


class RemoveNamesFromSet(Attribute, sets="names"):
    """Take names out of the name set."""

    names: Names

    def _setting(self, state: State) -> frozenset[int | str]:
        return state.names.difference(self.names)


class SetPickIdentifier(Attribute, sets="pick_identifier"):
    """An integer or string that a pick reports for the primitives that follow."""

    identifier: Identifier
