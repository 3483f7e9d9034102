"""Carrying a running program's edits over to the server's thread, whole, and without ever waiting for a page."""

import threading
from typing import NamedTuple

import phigs
from phigs.store.changes import ChangeLog
from phigs.viewer.outline import Name
from phigs.viewer.patching import Stretch
from traversal.settings import Settings


class Update(NamedTuple):
    stretches: dict[Name, Stretch | None]
    settings: Settings  # with the postings


class Mirror:
    """Lists of the store's elements, as they were when it last came to rest between edits and transactions.

    The program's thread brings them up to date at each rest, and the server's takes what has changed whenever it
    is ready for a frame. Either holds the lock only to copy the stretches that were edited. However long the server
    stays away, nothing piles up.
    """

    def __init__(self, workstation: phigs.Workstation) -> None:
        self.deferred = False  # then only `publish` lets changes through
        self._workstation, self._store = workstation, workstation.store
        self._lock = threading.Lock()
        self._lists = {name: list(elements) for name, elements in self._store.items()}
        self._untaken: dict[Name, tuple[int, int]] = {}  # how many elements at each end are as they were taken
        self._taken = self._settings, self._postings = workstation._settings, workstation.postings
        self._whole = True
        self._log = self._store._watch(on_rest=self._on_rest)

    def _on_rest(self) -> None:
        if not self.deferred:
            self.publish()

    def publish(self) -> None:
        """On the program's thread. If Ctrl-C cuts it short, nothing is taken until it has run again."""
        with self._lock:
            self._whole = False
            for name, (head, tail) in self._log.pending.items():
                earlier = self._untaken.get(name, (head, tail))
                self._untaken[name] = min(head, earlier[0]), min(tail, earlier[1])
                if name in self._store:
                    elements, kept = self._store[name], self._lists.setdefault(name, [])
                    kept[head : len(kept) - tail] = elements[head : len(elements) - tail]
                else:
                    self._lists.pop(name, None)
            self._log.clear()
            self._settings, self._postings = self._workstation._settings, self._workstation.postings
            self._whole = True

    @property
    def changed(self) -> bool:
        """Whether there is anything to take."""
        with self._lock:
            return self._changed()

    def take(self) -> Update | None:
        with self._lock:
            if not self._changed():
                return None
            stretches = {name: self._stretch(name, *ends) for name, ends in self._untaken.items()}
            self._untaken, self._taken = {}, (self._settings, self._postings)
            settings, postings = self._taken
        return Update(stretches, settings.replace(postings=postings))

    def _changed(self) -> bool:
        # The store does not announce a change of settings. One that is made inside a transaction waits for its end.
        settings = self._workstation._settings
        if self._store._at_rest and not self.deferred:
            self._settings = settings
        same = self._taken[0] is self._settings and self._taken[1] is self._postings
        return self._whole and (bool(self._untaken) or not same)

    def _stretch(self, name: Name, head: int, tail: int) -> Stretch | None:
        kept = self._lists.get(name)
        return None if kept is None else Stretch(kept[head : len(kept) - tail], head, tail)

    def close(self) -> None:
        """Stop following the store."""
        self.deferred, self._log = True, ChangeLog()  # the store holds the old log weakly
