"""`render`."""

import itertools
import logging
import re
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import phigs
from phigs import elements as el
from phigs.cli import options
from phigs.cli.drafting import Drafting, Sheet
from phigs.cli.staging import Staging
from phigs.cli.terminal import TROUBLE, complain, progress, say
from phigs.many_frames import MAX_TURNTABLE, render_opened
from phigs.workstation.formats import VECTOR
from phigs.workstation.hardcopy.page import PAPERS, Layout

if TYPE_CHECKING:
    from phigs.cli.outputs import Outputs

_CONNECT_SECONDS = 10


def _between(low: float, high: float) -> Any:
    def parse(text: str) -> float:
        if not low <= (value := options.number(text)) <= high:
            raise typer.BadParameter(f"{text} is not from {low:g} to {high:g}")
        return value

    return parse


def _color(text: str) -> str:
    if text.lower() == "transparent":
        return "transparent"
    try:
        el.SetInteriorColor(text)
    except phigs.PhigsError:
        raise typer.BadParameter(f"{text!r} is not a CSS color name or #rrggbb") from None
    return text


def _projection(text: str) -> str:
    if text.lower() not in ("perspective", "parallel"):
        raise typer.BadParameter(f"{text!r} is neither perspective nor parallel")
    return text.lower()


def _page(text: str) -> str | tuple[float, ...]:
    if text.lower() in PAPERS:
        return text.lower()
    if match := re.fullmatch(r"\s*([\d.]+)\s*[x×,]\s*([\d.]+)\s*(?:mm)?\s*", text, re.IGNORECASE):
        return tuple(map(_between(1, 1e6), match.groups()))
    raise typer.BadParameter(f"{text!r} is neither a size in millimeters, such as 180x120, nor {', '.join(PAPERS)}")


def _ratio(text: str) -> float:
    paper, colon, model = text.partition(":")
    positive = _between(1e-30, 1e30)
    return float(positive(paper) / (positive(model) if colon else 1))


def _section(text: str) -> tuple[str, float | None]:
    axis, equals, place = text.partition("=")
    if axis.strip().lower() not in ("x", "y", "z"):
        raise typer.BadParameter(
            f"{text!r} is neither an axis nor a place on one, such as y or z=12.5", param_hint="--section"
        )
    return axis.strip().lower(), options.number(place) if equals else None


def _drawing(text: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="Technical drawing", **options)


def _paper(parser: Any, metavar: str, text: str) -> Any:
    return typer.Option(parser=parser, metavar=metavar, help=text, rich_help_panel="SVG, PDF and EPS")


def _camera(parser: Any, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, parser=parser, metavar=metavar, help=text, rich_help_panel="Camera")


def _many(metavar: str, text: str, **options: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Many frames", **options)


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text, rich_help_panel="Many frames")


def render(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Archives, their JSON forms, or models.")],
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="An image, SVG, PDF or EPS; a folder; or a name with {name} and {frame}.",
        ),
    ],
    size: options.Size = None,
    scale: Annotated[
        Any, typer.Option(parser=_between(0.01, 100), metavar="FACTOR", help="Enlarge the picture with its lines.")
    ] = None,
    device: options.Device = None,
    structure: options.Structure = None,
    antialias: Annotated[bool | None, typer.Option("--antialias/--no-antialias", help="On for models.")] = None,
    background: Annotated[
        str | None, typer.Option(parser=_color, metavar="COLOR", help="A name, #rrggbb or transparent.")
    ] = None,
    transparent: Annotated[bool, typer.Option("--transparent", help="Leave the background transparent.")] = False,
    hidden_line: Annotated[bool, _drawing("Draw only the edges that can be seen.", "--hidden-line")] = False,
    silhouettes: Annotated[bool, _drawing("Draw silhouettes and creases as the edges.", "--silhouettes")] = False,
    crease_angle: Annotated[Any, _drawing("The bend of a crease; 29.", parser=_between(0, 180), metavar="DEG")] = None,
    dashed: Annotated[bool, _drawing("Draw hidden lines dashed.", "--dashed")] = False,
    section: Annotated[
        list[str] | None, _drawing("Cut across x, y or z, in the middle or as in z=12.5.", metavar="AXIS[=PLACE]")
    ] = None,
    sheet: Annotated[bool, _drawing("Lay out three views and an isometric one on a page.", "--sheet")] = False,
    first_angle: Annotated[bool, _drawing("A sheet in first-angle projection.", "--first-angle")] = False,
    page: Annotated[Any, _paper(_page, "SIZE", "WxH in millimeters, or a name such as a4.")] = None,
    page_scale: Annotated[Any, _paper(_ratio, "RATIO", "Millimeters for each unit, as in 10 or 1:2.")] = None,
    resolution: Annotated[Any, _paper(_between(1, 1e5), "DPI", "Of smooth shading and textures; 300.")] = None,
    up: options.Up = None,
    azimuth: Annotated[Any, _camera(options.number, "DEGREES", "Look from so far to the right of the front.")] = None,
    elevation: Annotated[Any, _camera(_between(-90, 90), "DEGREES", "Look from so far above.")] = None,
    fit: Annotated[bool, typer.Option("--fit", help="Frame the whole scene.", rich_help_panel="Camera")] = False,
    eye: Annotated[Any, _camera(options.vector, "X,Y,Z", "Look from this point.")] = None,
    target: Annotated[Any, _camera(options.vector, "X,Y,Z", "Look at this point.")] = None,
    zoom: Annotated[Any, _camera(_between(1e-6, 1e6), "FACTOR", "Move in, or with less than 1 out.")] = None,
    field_of_view: Annotated[Any, _camera(_between(0.01, 179), "DEGREES", "Across the shorter side.", "--fov")] = None,
    projection: Annotated[Any, _camera(_projection, "KIND", "perspective or parallel.")] = None,
    camera: Annotated[str | None, _camera(str, "NAME", "Look through a glTF file's camera, by name or number.")] = None,
    time: Annotated[Any, _many("SECONDS", "Pose a glTF model at this time.", parser=_between(0, 1e9))] = None,
    play: Annotated[bool, _flag("--play", "Draw a glTF model's animation, from --time to its end.")] = False,
    animation: Annotated[str | None, _many("NAME", "The animation to pose or play, by name or number.")] = None,
    turntable: Annotated[int | None, _many("N", "Turn once in N frames.", min=1, max=MAX_TURNTABLE)] = None,
    animate: Annotated[
        bool, _flag("--animate", "Write one WebP or PNG animation, as for .gif, .apng and .mp4.")
    ] = False,
    fps: Annotated[int, _many("N", "Frames a second in an animation.", min=1, max=240)] = 20,
    jobs: Annotated[int | None, _many("N", "Work in N local processes.", min=1, max=1024)] = None,
    scheduler: Annotated[str | None, _many("ADDRESS", "Work on this Dask cluster.")] = None,
) -> None:
    """Draw archives and models. A model is framed and lit; an archive is shown as it was saved."""
    from phigs.cli.outputs import Outputs

    if jobs and scheduler:
        raise typer.BadParameter("it cannot go with --jobs", param_hint="--scheduler")
    if eye and (azimuth is not None or elevation is not None):
        raise typer.BadParameter("it cannot go with --azimuth or --elevation", param_hint="--eye")
    aims = (up, azimuth, elevation, fit or None, eye, target, zoom, field_of_view, projection, turntable)
    if camera is not None and any(option is not None for option in aims):
        raise typer.BadParameter("it cannot go with --up, --turntable or other camera options", param_hint="--camera")
    if transparent or background == "transparent":
        background = "transparent"
    frames = turntable or (MAX_TURNTABLE if play else None)
    sections = dict(map(_section, section or ()))
    if len(sections) < len(section or ()):
        raise typer.BadParameter("an axis can have only one", param_hint="--section")
    drafting = Drafting(silhouettes, crease_angle, dashed, sections)
    layout = Layout(page, page_scale, resolution)
    if sheet or first_angle:
        if any(option is not None for option in (*aims[1:], size, camera, time, animation, play or None)):
            raise typer.BadParameter("it cannot go with --size, animations or camera options", param_hint="--sheet")
        drafting = drafting._replace(sheet=Sheet(page or "a4", page_scale, first_angle))
        layout = Layout(resolution=resolution)  # an image of a sheet has a page and a scale too
    outputs = Outputs(output, files, frames, background == "transparent", fps, animate, layout)
    if drafting.sheet and outputs.drawn_as in VECTOR:
        layout = layout._replace(page=drafting.sheet.page)
    staging = Staging(
        structure, size, device, antialias, background, hidden_line, drafting,
        up, azimuth, elevation, fit, eye, target, zoom, field_of_view, projection, camera,
        scale, turntable, fps, play, time, animation, outputs.drawn_as, layout,
    )  # fmt: skip
    with _executor(jobs, scheduler) as executor, progress(len(files) > 1 or frames is not None) as advance:
        failed = _save(render_opened(staging, files, executor, frames is None), outputs, files, advance)
    raise typer.Exit(TROUBLE if failed else 0)


def _save(
    results: Iterator[phigs.Rendered], outputs: "Outputs", files: list[Path], advance: Callable[[int, int], None]
) -> bool:
    """Write each file's frames, or say why not and go on to the next file. Returns whether any failed."""
    failed, last, each = False, phigs.Rendered(0, 0, b""), 1

    def sound(frames: Iterator[phigs.Rendered]) -> Iterator[phigs.Rendered]:
        nonlocal last, each
        for last in frames:
            if last.error is not None:
                raise last.error
            each = last.frame_count
            yield last
            advance(last.source_index * each + last.frame_index + 1, len(files) * each)

    for _, frames in itertools.groupby(results, lambda result: outputs.joins_files or result.source_index):
        try:
            outputs.write(sound(frames))
        except Exception as error:
            if len(files) == 1 and not isinstance(error, phigs.PhigsError):
                raise
            complain(error, files[last.source_index] if len(files) > 1 or last.error else "")
            advance((last.source_index + 1) * each, len(files) * each)
            failed = True
            if outputs.joins_files or last.source_index == len(files) - 1:
                break
    return failed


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
