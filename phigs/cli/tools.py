"""The commands that start other parts of phigs."""

from typing import Annotated

import typer

import phigs
from phigs.cli.options import File
from phigs.cli.terminal import emit


def view(
    file: File,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The loopback port; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Explore a scene, and step through its traversal, in the browser."""
    phigs.view(file, port=port, browser=not no_browser)


def fortran_flags() -> None:
    """Print the flags that link a Fortran program: gfortran old.f $(phigs fortran-flags)."""
    from phigs.fortran import flags

    emit([flags()])


def c_flags() -> None:
    """Print the flags that compile and link a C program: gcc old.c $(phigs c-flags)."""
    from phigs.c import flags

    emit([flags()])
