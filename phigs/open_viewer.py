"""The way in to the viewer, which is an extra and is imported only when it is asked for."""

import sys
from contextlib import suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

from phigs.errors import PhigsError, how_to_install
from phigs.files import FilePath
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.values import fields
from traversal.values.fields import checked

if TYPE_CHECKING:
    from phigs.viewer.server import Viewer


def view(
    source: Workstation | Scene | Store | FilePath,
    *,
    port: int = 0,
    browser: bool = True,
    block: bool | None = None,
    live: bool = False,
) -> "Viewer":
    """Show a workstation, a scene, a store, an archive or a model in a local web page, and print its address.

    A file is loaded again whenever it changes. Anything else is copied, and never changed.
    The server listens on loopback only, at `port` or else at any free one. `browser` opens the page.

    In a script the call blocks until Ctrl-C. In a notebook or at a prompt it returns at once, and the
    server runs in the background; `block` decides otherwise. The result has the page's `url`, `refresh()`
    to show the source as it now is, and `close()`. It is also a context manager.

    With `live`, the page follows a workstation while the program goes on editing it, and shows the devices of its
    `input`. The call then returns at once, unless `block` is true.

    Raises what `open_scene` does, or a `PhigsError` if the port is taken or the "viewer" extra is missing.

    >>> import phigs
    >>> with view(phigs.Workstation(phigs.Store()), browser=False, block=False) as viewer:  # doctest: +ELLIPSIS
    ...     pass
    Viewing the workstation at http://127.0.0.1:...
    """
    port = checked("the port", fields.integer_in(0, 65535), port)
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise PhigsError(f"the viewer is an extra; {how_to_install('viewer')}")
    import webbrowser

    from phigs.viewer.server import Viewer

    viewer = Viewer(source, port, live)
    block = not (live or _is_interactive()) if block is None else block
    print(f"Viewing {viewer._title} at {viewer.url}" + "\nPress Ctrl-C to stop." * block, flush=True)
    if browser:
        webbrowser.open(viewer.url)
    if block:
        with suppress(KeyboardInterrupt), viewer:
            viewer._wait()
    return viewer


def _is_interactive() -> bool:
    """Whether there is a prompt to go back to, or an event loop (as in a notebook) that must not be held up."""
    import asyncio

    with suppress(RuntimeError):
        return asyncio.get_running_loop().is_running()
    return hasattr(sys, "ps1") or bool(sys.flags.interactive)
