"""The `phigs` command.

- `terminal`: messages, progress and standard output.
- `options`: the arguments and options that several commands take.
- `render`, `staging`, `drafting`, `outputs`: that command, what its options do to a scene, and where its frames go.
- `inspection`, `files`, `tools`: the other commands.
"""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from phigs.cli import files, inspection, render, tools
from phigs.cli.terminal import TROUBLE, complain, emit, notices, show_warning
from phigs.errors import PhigsError, PhigsWarning

__all__ = ["main"]

_INTERRUPTED = 130

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})
for _command in (
    render.render,
    tools.view,
    inspection.info,
    inspection.trace,
    files.convert,
    files.diff,
    files.check,
    tools.fortran_flags,
    tools.c_flags,
):
    app.command()(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        emit([f"phigs {version('phigs')}"])
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Draw, inspect and convert PHIGS archives and 3D models (OBJ, STL, PLY, OFF, glTF, GLB, 3MF, STEP)."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. Every failure is one line on standard error."""
    if arguments is None:  # the process is ours, and need not spend a tenth of a second freeing modules as it ends
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    with warnings.catch_warnings(action="always", category=PhigsWarning), notices():
        warnings.showwarning = show_warning
        try:
            return int(typer.main.get_command(app).main(arguments or ["--help"], "phigs", standalone_mode=False) or 0)
        except (KeyboardInterrupt, typer.Abort):
            return _INTERRUPTED
        except Exception as error:
            if os.environ.get("PHIGS_TRACEBACK") and not isinstance(error, PhigsError):
                raise
            complain(error)
            return TROUBLE
