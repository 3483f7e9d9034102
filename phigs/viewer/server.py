"""The viewer's server, on a thread of its own so that it needs nothing of the caller's event loop."""

import asyncio
import atexit
import html
import os
import secrets
import socket
import threading
from contextlib import ExitStack
from typing import Self

import uvicorn

import phigs
from phigs.viewer.app import application
from phigs.viewer.source import Origin, Source

_HOST = "127.0.0.1"
_PATIENCE = 2  # seconds that closing waits for a picture that is being drawn


class Viewer:
    """A running viewer, as `phigs.view` returns it. `url` is the page's address, token included."""

    def __init__(self, source: Origin, port: int, live: bool = False) -> None:
        self._source = Source(source, live)
        self._title = self._source.title
        token = secrets.token_urlsafe(24)
        config = uvicorn.Config(
            application(self._source, token, closing=lambda: self._server.should_exit),
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
        )
        self._server: uvicorn.Server = uvicorn.Server(config)
        listener = _listen(port)
        self.url = f"http://{_HOST}:{listener.getsockname()[1]}/{token}/"
        self._thread = threading.Thread(target=self._serve, args=[listener], name="phigs viewer", daemon=True)
        self._thread.start()
        self._attending = ExitStack()
        if self._source.input and self._source.mirror:
            atexit.register(self.close)  # a program may end while a frame is being drawn
            self._attending.callback(atexit.unregister, self.close)
            self._attending.callback(self._source.mirror.close)
            self._attending.enter_context(self._source.input.console.attended())

    def refresh(self) -> None:
        """Show the workstation or the file as it now is. Open pages follow, and keep their cameras.

        A live workstation needs no such call.
        """
        self._source.refresh()

    def close(self) -> None:
        """Stop serving, and free the port. A program that waits for input gets a break. Closing twice is harmless."""
        self._attending.close()
        self._server.should_exit = True
        self._thread.join(_PATIENCE)

    @property
    def _deferred(self) -> bool:
        """Whether a live page waits for `refresh`, as the standard's deferral mode WAIT has it."""
        return self._source.mirror is None or self._source.mirror.deferred

    @_deferred.setter
    def _deferred(self, deferred: bool) -> None:
        if (mirror := self._source.mirror) is not None:
            mirror.deferred = deferred
            if not deferred:
                mirror.publish()

    def _serve(self, listener: socket.socket) -> None:
        with listener:
            asyncio.run(self._server.serve([listener]))

    def _wait(self) -> None:
        while self._thread.is_alive():
            self._thread.join(0.25)  # on Windows, Ctrl-C cannot interrupt an endless wait

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Viewer of {self._title}, {'closed' if self._server.should_exit else f'at {self.url}'}>"

    def _repr_html_(self) -> str | None:
        link = f'<a href="{self.url}" target="_blank" rel="noopener">Open {html.escape(self._title)} in the viewer</a>'
        return None if self._server.should_exit else link


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise phigs.PhigsError(f"cannot listen on port {port}: {reason}; choose another, or 0 for any") from error
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgment.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
