"""Frame times beside Mesa's llvmpipe and VTK, in one run.

    python -m benchmarks.frames [--bunny FILE] [--pictures FOLDER] [row ...]

Each time is the median of interleaved runs of the whole call, with a moving camera and the pixels read back.
A row stops the run if the two pictures do not agree.
"""

import argparse
import hashlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from benchmarks import llvmpipe, ours, scenes
from benchmarks.ours import Draw

BUNNY = Path(__file__).parents[2] / "shared" / "models" / "stanford-bunny.obj"
SCRIPT = """
import sys, phigs
workstation = phigs.import_model(sys.argv[1], size=(1280, 720)).workstation
workstation.antialias = False
workstation.render().save(sys.argv[2])
"""


class Row(NamedTuple):
    work: str
    ours: Draw
    peer: str
    theirs: Draw
    target: float | None  # how many times as fast as the peer we mean to be
    runs: int = 31
    same_picture: bool = True


def _against_llvmpipe(work: str, scene: scenes.Scene, target: float) -> Row:
    return Row(work, ours.drawing(ours.workstation(scene)), "llvmpipe", llvmpipe.drawing(scene), target)


def triangles(_: Path) -> Iterator[Row]:
    scene = scenes.torus(1_000_000)
    yield _against_llvmpipe("1,000,000 triangles", scene, 3)
    workstation = ours.workstation(scene)
    yield Row("The same on two threads", ours.drawing(workstation, 2), "one thread", ours.drawing(workstation, 1), 1.7)


def cores(_: Path) -> Iterator[Row]:
    """Work that divides perfectly. A shared host may not really give two cores, and this shows what it gives."""
    block, picture = bytes(50_000_000), np.arange(48, dtype=np.uint8).reshape(4, 4, 3)

    def hashing(threads: int) -> Draw:
        def run(_: int) -> NDArray[np.uint8]:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(hashlib.sha256, (block, block)))
            return picture

        return run

    yield Row("Control: SHA-256 on two threads", hashing(2), "one thread", hashing(1), None, same_picture=False)


def bunny(path: Path) -> Iterator[Row]:
    yield _against_llvmpipe("Bunny, color shading", scenes.model(path, "color"), 2)
    yield _against_llvmpipe("Bunny, normal shading", scenes.model(path, "normal"), 1.5)


def large(_: Path) -> Iterator[Row]:
    yield _against_llvmpipe("300 large overlapping triangles", scenes.large_triangles(300), 1)


def lines(_: Path) -> Iterator[Row]:
    yield _against_llvmpipe("1,000,000 depth-cued segments", scenes.tracks(1_000_000), 2)


def cubes(_: Path) -> Iterator[Row]:
    from benchmarks import vtk_peer

    scene = scenes.cubes(10_000)
    row = _against_llvmpipe("10,000 colored cubes", scene, 1)
    yield row
    yield row._replace(peer="VTK actors", theirs=vtk_peer.drawing(scene), target=15, runs=15)
    building = Row(
        "Building them, and the first frame",
        lambda step: ours.drawing(ours.workstation(scene))(step),
        "VTK",
        lambda step: vtk_peer.drawing(scene)(step).copy(),
        3,
        runs=5,
    )
    yield building
    yield building._replace(
        work="The same with a structure for each", ours=lambda step: ours.drawing(ours.parts(scene))(step), target=None
    )


def edit(_: Path) -> Iterator[Row]:
    scene = scenes.cubes(100_000)
    workstation = ours.parts(scene)
    yield Row(
        "100,000 instances, one moved", ours.editing(workstation, scene), "no edit", ours.drawing(workstation), 1 / 1.2
    )


def polygons(_: Path) -> Iterator[Row]:
    scene = scenes.torus(100_000)
    yield Row(
        "100,000 Polygon elements",
        ours.drawing(ours.polygons(scene)),
        "one Mesh",
        ours.drawing(ours.workstation(scene)),
        1 / 2,
    )


def process(path: Path) -> Iterator[Row]:
    """Each program frames and lights the model in its own way, so their pictures are only checked to show it."""
    with tempfile.TemporaryDirectory() as folder:
        png = Path(folder, "out.png")

        def program(*arguments: object) -> Draw:
            def run(_: int) -> NDArray[np.uint8]:
                png.unlink(missing_ok=True)
                subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
                return np.asarray(Image.open(png).convert("RGB"))

            return run

        vtk = program("-m", "benchmarks.vtk_peer", path, png)
        yield Row("Whole process, bunny to PNG", program("-c", SCRIPT, path, png), "VTK", vtk, 1, 21, False)
        command = program("-m", "phigs", "render", path, "-o", png, "--size", "1280x720", "--no-antialias")
        yield Row("The same by `phigs render`", command, "VTK", vtk, None, 21, False)


ROWS: dict[str, Callable[[Path], Iterator[Row]]] = {
    rows.__name__: rows for rows in (triangles, cores, bunny, large, lines, cubes, edit, polygons, process)
}


def disagreement(a: NDArray[np.uint8], b: NDArray[np.uint8]) -> float:
    """The mean difference in levels over what is drawn, in 4 × 4 blocks, since rules at edges may differ."""
    blocks = [picture.reshape(len(picture) // 4, 4, -1, 4, 3).mean(axis=(1, 3)) for picture in (a, b)]
    return float(np.abs(blocks[0] - blocks[1])[(blocks[0] + blocks[1]).any(axis=2)].mean())


def measure(row: Row, pictures: Path | None) -> str:
    first = [draw(0).copy() for draw in (row.ours, row.theirs)]
    if pictures is not None:
        Image.fromarray(np.vstack(first)).save(pictures / f"{row.work} - {row.peer}.png")
    if min((picture != picture[0, 0]).any(axis=2).mean() for picture in first) < 0.05:
        raise SystemExit(f"{row.work}: a picture is nearly empty")
    apart = disagreement(*first) if row.same_picture else None
    if apart is not None and apart > 2:
        raise SystemExit(f"{row.work}: our picture is {apart:.1f} levels from that of {row.peer}")
    times: tuple[list[float], list[float]] = [], []
    for step in range(1, row.runs + 1):
        for draw, taken in zip((row.ours, row.theirs), times, strict=True):
            start = time.perf_counter()
            draw(step)
            taken.append(time.perf_counter() - start)
    mine, theirs = map(statistics.median, times)
    target = "" if row.target is None else f"{row.target:.2g}× {'met' if theirs / mine >= row.target else 'SHORT'}"
    cells = (row.work, f"{mine * 1e3:,.1f}", row.peer, f"{theirs * 1e3:,.1f}", f"{theirs / mine:.2f}×")
    return f"| {' | '.join(cells)} | {target} | {'' if apart is None else f'{apart:.2f}'} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="row", help=", ".join(ROWS))
    parser.add_argument("--bunny", type=Path, default=BUNNY, help="the Stanford bunny, as an OBJ file")
    parser.add_argument("--pictures", type=Path, help="a folder in which to save each pair of pictures")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)!r}")
    print("| Work | phigs, ms | Peer | Peer, ms | Speed | Target | Levels apart |\n" + "| --- " * 7 + "|")
    for name in options.rows or ROWS:
        if name in ("bunny", "process") and not options.bunny.is_file():
            print(f"Skipping {name!r}: give the Stanford bunny with --bunny.", file=sys.stderr)
            continue
        for row in ROWS[name](options.bunny):
            print(measure(row, options.pictures), flush=True)


if __name__ == "__main__":
    main()
