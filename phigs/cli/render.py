"""`render`."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import phigs
from phigs import elements as el
from phigs.cli import options
from phigs.cli.staging import Staging
from phigs.cli.terminal import TROUBLE, complain, progress, say
from phigs.many_frames import render_opened

_CONNECT_SECONDS = 10


def _between(low: float, high: float) -> Any:
    def parse(text: str) -> float:
        if not low <= (value := options.number(text)) <= high:
            raise typer.BadParameter(f"{text} is not from {low:g} to {high:g}")
        return value

    return parse


def _color(text: str) -> str:
    try:
        el.SetInteriorColor(text)
    except phigs.PhigsError:
        raise typer.BadParameter(f"{text!r} is not a CSS color name or #rrggbb") from None
    return text


def _projection(text: str) -> str:
    if text.lower() not in ("perspective", "parallel"):
        raise typer.BadParameter(f"{text!r} is neither perspective nor parallel")
    return text.lower()


def _camera(parser: Any, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, parser=parser, metavar=metavar, help=text, rich_help_panel="Camera")


def _many(metavar: str, text: str, **limits: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Many frames", **limits)


def render(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Archives, their JSON forms, or models.")],
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="OUT", help="An image, a folder, or a name with {name} and {frame}."),
    ],
    size: options.Size = None,
    device: options.Device = None,
    structure: options.Structure = None,
    antialias: Annotated[bool | None, typer.Option("--antialias/--no-antialias", help="On for models.")] = None,
    background: Annotated[str | None, typer.Option(parser=_color, metavar="COLOR", help="A name or #rrggbb.")] = None,
    transparent: Annotated[bool, typer.Option("--transparent", help="Leave the background transparent.")] = False,
    hidden_line: Annotated[bool, typer.Option("--hidden-line", help="Draw only the edges that can be seen.")] = False,
    up: options.Up = None,
    azimuth: Annotated[Any, _camera(options.number, "DEGREES", "Look from so far to the right of the front.")] = None,
    elevation: Annotated[Any, _camera(_between(-90, 90), "DEGREES", "Look from so far above.")] = None,
    fit: Annotated[bool, typer.Option("--fit", help="Frame the whole scene.", rich_help_panel="Camera")] = False,
    eye: Annotated[Any, _camera(options.vector, "X,Y,Z", "Look from this point.")] = None,
    target: Annotated[Any, _camera(options.vector, "X,Y,Z", "Look at this point.")] = None,
    zoom: Annotated[Any, _camera(_between(1e-6, 1e6), "FACTOR", "Move in, or with less than 1 out.")] = None,
    field_of_view: Annotated[Any, _camera(_between(0.01, 179), "DEGREES", "Across the shorter side.", "--fov")] = None,
    projection: Annotated[Any, _camera(_projection, "KIND", "perspective or parallel.")] = None,
    turntable: Annotated[int | None, _many("N", "Turn once in N frames: numbered, or one GIF.", min=1)] = None,
    fps: Annotated[int, _many("N", "Frames a second in a GIF.", min=1, max=50)] = 20,
    jobs: Annotated[int | None, _many("N", "Work in N local processes.", min=1, max=1024)] = None,
    scheduler: Annotated[str | None, _many("ADDRESS", "Work on this Dask cluster.")] = None,
) -> None:
    """Draw archives and models. A model is framed and lit; an archive is shown as it was saved."""
    from phigs.cli.outputs import Outputs

    if jobs and scheduler:
        raise typer.BadParameter("it cannot go with --jobs", param_hint="--scheduler")
    if eye and (azimuth is not None or elevation is not None):
        raise typer.BadParameter("it cannot go with --azimuth or --elevation", param_hint="--eye")
    outputs = Outputs(output, files, turntable, transparent, fps)
    staging = Staging(
        structure, size, device, antialias, background, transparent, hidden_line,
        up, azimuth, elevation, fit, eye, target, zoom, field_of_view, projection,
    )  # fmt: skip
    each, failed = turntable or 1, set()
    with _executor(jobs, scheduler) as executor, progress(len(files) * each) as advance:
        for result in render_opened(staging, files, executor, turntable):
            try:
                if result.error is not None:
                    raise result.error
                if result.source_index not in failed:
                    outputs.write(result)
            except Exception as error:
                if len(files) == 1 and not isinstance(error, phigs.PhigsError):
                    raise
                complain(error, files[result.source_index] if len(files) > 1 or result.error else "")
                failed.add(result.source_index)
            advance(result.source_index * each + (each if result.source_index in failed else result.frame_index + 1))
            if result.source_index in failed and result.source_index == len(files) - 1:
                break
    raise typer.Exit(TROUBLE if failed else 0)


@contextmanager
def _executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is not None:
        with _dask_client(scheduler) as client:
            yield client.get_executor(pure=False)
    elif jobs is not None and jobs > 1:
        import multiprocessing
        import signal
        from concurrent.futures import ProcessPoolExecutor

        phigs.Workstation(phigs.Store(), size=(1, 1)).render()  # if kernels need compiling, once is enough
        # The progress bar has a thread, which a fork would copy in mid-step. Ctrl-C is for this process to answer.
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
            yield pool
    else:
        yield None


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise phigs.PhigsError('--scheduler needs Dask: run pip install ".[dask]" in the phigs checkout') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise phigs.PhigsError(f"cannot reach the Dask scheduler at {address!r}: {error}") from None
    if not client.nthreads():
        say(f"waiting for a worker to join {address}")
    return client
