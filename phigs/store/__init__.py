"""The structure store: a graph of structures, and the means to edit and question it."""

from phigs.store.changes import ChangeLog
from phigs.store.editor import Editor
from phigs.store.postings import Postings
from phigs.store.store import Store
from phigs.store.structure import Structure

__all__ = ["ChangeLog", "Editor", "Postings", "Store", "Structure"]
