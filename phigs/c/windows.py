"""A program's own X window as the screen of a workstation."""

import contextlib
import signal
import threading

import phigs
from phigs.c import xcb
from phigs.errors import PhigsError
from phigs.standard.description import WorkstationType
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.screens import Screen
from phigs.standard.state import system
from raster.target import MAX_SIZE
from traversal.values.arrays import Array


class _Fitted(WorkstationType):
    """The specific type of a workstation whose size is its window's, whatever PHIGS_SIZE says."""

    def raster_size(self) -> tuple[int, int]:
        return self.size


class Window(Screen):
    """A thread watches the window. It `repaints` what is exposed, and the workstation `adjusts` to each new size."""

    def __init__(self, display: int, drawable: int, *, repaints: bool, adjusts: bool) -> None:
        self.display, self.drawable, self.link = display, drawable, xcb.Link(display, drawable)
        self._repaints, self._adjusts = repaints, adjusts
        self._opened: OpenWorkstation | None = None
        self._picture: Array | None = None

    def serve(self, opened: OpenWorkstation) -> None:
        """Give a workstation that has just been opened the window's size, and start to watch."""
        self._opened, opened.kind = opened, _Fitted(*opened.kind)
        self._resize(opened)
        threading.Thread(target=self._watch, name="phigs window", daemon=True).start()

    def fit(self) -> None:
        """Take the window's size now. The program may have heard of a new one before the thread has."""
        if self._opened and self._adjusts:
            self._resize(self._opened)

    def show(self, workstation: phigs.Workstation) -> None:
        xcb.xlib().XSync(self.display, False)  # what the program has drawn or mapped comes first
        self.follow(workstation)

    def follow(self, workstation: phigs.Workstation) -> None:
        self.fit()
        self._picture = workstation.render().rgb
        self.link.put(self._picture)

    def close(self) -> None:
        if self._opened:
            self._opened = None
            self.link.hang_up()

    def _resize(self, opened: OpenWorkstation) -> None:
        """The viewport keeps its share of the window."""
        before = opened.workstation.size
        width, height = (min(each, MAX_SIZE) for each in self.link.size() or before)
        opened.kind = opened.kind._replace(size=(width, height))
        if (width, height) != before:
            edges = [edge * (width, height)[k // 2] / before[k // 2] for k, edge in enumerate(opened.viewport[:4])]
            with opened.changing() as core:
                core.viewport = None
                core.size, core.viewport, opened.viewport = (width, height), edges, (*edges, *opened.viewport[4:])

    def _watch(self) -> None:
        """A picture that fails is passed over. The program's next update reports it."""
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())  # they are for the program's own thread
        for event in self.link.events():
            with system.lock, contextlib.suppress(PhigsError, MemoryError):
                if self._opened and event == xcb.RESIZED:
                    self.fit()
                    self._opened.follow()
                elif self._opened and event == xcb.EXPOSED and self._repaints and self._picture is not None:
                    self.link.put(self._picture)
        with system.lock:
            if self._opened is None:  # or else the server has gone, and the workstation still has the link
                self.link.close()


def fit_windows() -> None:
    for each in system.workstations.values():
        if isinstance(each.screen, Window):
            each.screen.fit()
