"""Line drawings as PDF and SVG files, beside VTK's GL2PS export. Each time includes drawing the frame.

    python -m benchmarks.hardcopy [--models FOLDER] [--pictures FOLDER] [row ...]

The work is not the same: in VTK 9, GL2PS writes all that is 3D as one image of the window, and makes no paths of it.
The pictures that are checked are the PDF files, as Poppler's `pdftoppm` shows them.
"""

import argparse
import io
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageFilter

import phigs
from benchmarks import scenes
from benchmarks.comparing import Row, run
from benchmarks.ours import Draw
from phigs import elements as el

Export = Callable[[int, Path], None]  # writes one step's file


def _ours(scene: scenes.Scene, edges: str = "all") -> Export:
    store = phigs.Store.from_structures({"part": [el.SetEdgeSelection(edges), el.Mesh(scene.vertices, scene.indices)]})
    workstation = phigs.Workstation(store, scenes.SIZE, background="white", hidden_surface_mode="hidden-line")
    workstation.post("part")

    def export(step: int, path: Path) -> None:
        workstation.camera = scenes.camera(step)
        workstation.render().save(path)

    return export


def _gl2ps(scene: scenes.Scene, edges: str) -> Export:
    from benchmarks import vtk_peer  # isort: skip  (it chooses the kind of window)
    import vtkmodules.vtkRenderingGL2PSOpenGL2  # noqa: F401
    from vtkmodules.vtkFiltersHybrid import vtkPolyDataSilhouette
    from vtkmodules.vtkIOExportGL2PS import vtkGL2PSExporter
    from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkProperty, vtkRenderer

    renderer, look = vtkRenderer(background=(1, 1, 1)), vtkProperty(lighting=False, edge_visibility=edges == "all")
    renderer.AddActor(vtkActor(mapper=(surface := vtk_peer._mapper(scene.vertices, scene)), property=look))
    window, camera = vtk_peer._window(renderer, scenes.SIZE), renderer.GetActiveCamera()
    if edges == "silhouettes":
        lines = vtkPolyDataSilhouette(camera=camera, feature_angle=29, border_edges=True, input_data=surface.GetInput())
        mapper = vtkPolyDataMapper(input_connection=lines.GetOutputPort())
        renderer.AddActor(vtkActor(mapper=mapper, property=vtkProperty(color=(0, 0, 0))))
    camera.SetViewAngle(math.degrees(scenes.FIELD_OF_VIEW))
    camera.SetClippingRange(scenes.NEAR, scenes.FAR)

    def export(step: int, path: Path) -> None:
        camera.SetPosition(scenes.camera(step).eye)
        exporter = vtkGL2PSExporter(render_window=window, file_prefix=str(path.with_suffix("")))
        getattr(exporter, f"SetFileFormatTo{path.suffix[1:].upper()}")()
        exporter.SetCompress(path.suffix == ".pdf")  # as ours is
        exporter.Write()

    return export


def _timed(export: Export, suffix: str) -> Draw:
    def draw(step: int) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            export(step, path := Path(folder, "a" + (suffix if step else ".pdf")))
            if step:
                return None
            size = ["-scale-to-x", str(scenes.SIZE[0]), "-scale-to-y", str(scenes.SIZE[1])]
            shown = subprocess.run(["pdftoppm", *size, path], capture_output=True, check=True).stdout
        # Thickened, since the harness takes a picture with little ink for an empty one.
        return np.asarray(Image.open(io.BytesIO(shown)).filter(ImageFilter.MinFilter(15)))

    return draw


def bunny(options: argparse.Namespace) -> Iterator[Row]:
    scene = scenes.model(options.models / "stanford-bunny.obj", "flat")
    for edges in ("silhouettes", "all"):
        mine, theirs = _ours(scene, edges), _gl2ps(scene, edges)
        for suffix in (".pdf", ".svg"):
            peer = {"VTK's GL2PS": _timed(theirs, suffix)}
            yield Row(f"The bunny as {suffix} (edges: {edges})", _timed(mine, suffix), peer, 3, 3, False)


def growth(_: argparse.Namespace) -> Iterator[Row]:
    """If time is linear in the triangles, the speed is 0.1."""
    for edges in ("silhouettes", "all"):
        small, large = (_timed(_ours(scenes.torus(count), edges), ".svg") for count in (70_000, 700_000))
        yield Row(f"700,000 triangles as .svg (edges: {edges})", large, {"70,000": small}, 1 / 13, 3, False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--models", type=Path, default=Path(__file__).parents[2] / "shared" / "models")
    run(parser, {rows.__name__: rows for rows in (bunny, growth)})
