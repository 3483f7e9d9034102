"""Frame times beside Mesa's llvmpipe and VTK, in one run.

    python -m benchmarks.frames [--bunny FILE] [--pictures FOLDER] [row ...]

Each time is the median of interleaved runs of the whole call, with a moving camera and the pixels read back.
A row stops the run if the two pictures do not agree.
"""

import argparse
import hashlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from benchmarks import llvmpipe, ours, scenes
from benchmarks.comparing import Row, run
from benchmarks.ours import Draw

BUNNY = Path(__file__).parents[2] / "shared" / "models" / "stanford-bunny.obj"
SCRIPT = """
import sys, phigs
workstation = phigs.import_model(sys.argv[1], size=(1280, 720)).workstation
workstation.antialias = False
workstation.render().save(sys.argv[2])
"""


def _against_llvmpipe(work: str, scene: scenes.Scene, target: float) -> Row:
    return Row(work, ours.drawing(ours.workstation(scene)), {"llvmpipe": llvmpipe.drawing(scene)}, target)


def triangles(_: argparse.Namespace) -> Iterator[Row]:
    scene = scenes.torus(1_000_000)
    yield _against_llvmpipe("1,000,000 triangles", scene, 3)
    workstation = ours.workstation(scene)
    yield Row(
        "The same on two threads", ours.drawing(workstation, 2), {"one thread": ours.drawing(workstation, 1)}, 1.7
    )


def cores(_: argparse.Namespace) -> Iterator[Row]:
    """Work that divides perfectly. A shared host may not really give two cores, and this shows what it gives."""
    block, picture = bytes(50_000_000), np.arange(48, dtype=np.uint8).reshape(4, 4, 3)

    def hashing(threads: int) -> Draw:
        def once(_: int) -> NDArray[np.uint8]:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(hashlib.sha256, (block, block)))
            return picture

        return once

    yield Row("Control: SHA-256 on two threads", hashing(2), {"one thread": hashing(1)}, None, same_picture=False)


def _has_bunny(options: argparse.Namespace) -> bool:
    if not options.bunny.is_file():
        print("Skipping the rows of the Stanford bunny: give it with --bunny.", file=sys.stderr)
    return options.bunny.is_file()


def bunny(options: argparse.Namespace) -> Iterator[Row]:
    if not _has_bunny(options):
        return
    path = options.bunny
    yield _against_llvmpipe("Bunny, color shading", scenes.model(path, "color"), 2)
    yield _against_llvmpipe("Bunny, normal shading", scenes.model(path, "normal"), 1.5)


def large(_: argparse.Namespace) -> Iterator[Row]:
    yield _against_llvmpipe("300 large overlapping triangles", scenes.large_triangles(300), 1)


def textures(_: argparse.Namespace) -> Iterator[Row]:
    yield _against_llvmpipe("Mipmapped texture, color shading", scenes.textured("color"), 2)
    yield _against_llvmpipe("Mipmapped texture, normal shading", scenes.textured("normal"), 2)
    changing, still = ours.remapping(scenes.torus(1_000_000))
    yield Row("New limits for a data mapping", changing, {"no change": still}, 1 / 1.2)


def lines(_: argparse.Namespace) -> Iterator[Row]:
    yield _against_llvmpipe("1,000,000 depth-cued segments", scenes.tracks(1_000_000), 2)


def cubes(_: argparse.Namespace) -> Iterator[Row]:
    from benchmarks import vtk_peer

    scene = scenes.cubes(10_000)
    row = _against_llvmpipe("10,000 colored cubes", scene, 1)
    yield row
    yield row._replace(peers={"VTK actors": vtk_peer.Assembly.build(scene).draw}, target=15, runs=15)
    yield Row(
        "Building them, and the first frame",
        lambda step: ours.drawing(ours.workstation(scene))(step),
        {"VTK": lambda step: vtk_peer.Assembly.build(scene).draw(step).copy()},
        3,
        runs=5,
    )


def edit(_: argparse.Namespace) -> Iterator[Row]:
    scene = scenes.cubes(100_000)
    workstation = ours.parts(scene)
    yield Row(
        "100,000 instances, one moved",
        ours.editing(workstation, scene),
        {"no edit": ours.drawing(workstation)},
        1 / 1.2,
    )


def polygons(_: argparse.Namespace) -> Iterator[Row]:
    scene = scenes.torus(100_000)
    yield Row(
        "100,000 Polygon elements",
        ours.drawing(ours.polygons(scene)),
        {"one Mesh": ours.drawing(ours.workstation(scene))},
        1 / 2,
    )


def process(options: argparse.Namespace) -> Iterator[Row]:
    """Each program frames and lights the model in its own way, so their pictures are only checked to show it."""
    if not _has_bunny(options):
        return
    path = options.bunny
    with tempfile.TemporaryDirectory() as folder:
        png = Path(folder, "out.png")

        def program(*arguments: object) -> Draw:
            def once(_: int) -> NDArray[np.uint8]:
                png.unlink(missing_ok=True)
                subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
                return np.asarray(Image.open(png).convert("RGB"))

            return once

        vtk = program("-m", "benchmarks.vtk_peer", path, png)
        yield Row("Whole process, bunny to PNG", program("-c", SCRIPT, path, png), {"VTK": vtk}, 1.2, 21, False)
        command = program("-m", "phigs", "render", path, "-o", png, "--size", "1280x720", "--no-antialias")
        yield Row("The same by `phigs render`", command, {"VTK": vtk}, None, 21, False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--bunny", type=Path, default=BUNNY, help="the Stanford bunny, as an OBJ file")
    run(
        parser,
        {
            rows.__name__: rows
            for rows in (triangles, cores, bunny, large, textures, lines, cubes, edit, polygons, process)
        },
    )
