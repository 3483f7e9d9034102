"""The structure store: a graph of structures, and the means to edit and question it.

In reading order:

- `structure`: one node of the graph, with its elements, its edges and the pointers of its editors
- `network`: the graph, and the few edits from which all others are made
- `journal`: the inverse of each edit, which gives rollback, undo and redo
- `blocks`: the `with` blocks that group edits, and end properly however they are interrupted
- `editor`, `surgery` and `postings`: edits at a pointer, to whole structures, and to what a workstation shows
- `store`: the public face of all that

Their helpers are `landmarks` (where the labels and executes are), `cycles`, `changes` (what a watcher has yet to see),
`paths`, `graph_view` (the graph as networkx sees it) and `diagrams`.
"""

from phigs.store.changes import ChangeLog
from phigs.store.editor import Editor
from phigs.store.postings import Postings
from phigs.store.store import Store
from phigs.store.structure import Structure

__all__ = ["ChangeLog", "Editor", "Postings", "Store", "Structure"]
