"""The benchmark scenes in VTK, off screen. As a program, it turns a model file into a PNG."""

import math
import os
import sys
from typing import TYPE_CHECKING, Any

os.environ.update(VTK_DEFAULT_OPENGL_WINDOW="vtkEGLRenderWindow", LIBGL_ALWAYS_SOFTWARE="1")

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the renderer)
from vtkmodules.vtkRenderingCore import vtkActor, vtkLight, vtkPolyDataMapper, vtkRenderer, vtkRenderWindow

if TYPE_CHECKING:  # as a program it must import nothing that it does not need
    from benchmarks.ours import Draw
    from benchmarks.scenes import Scene


def _window(renderer: Any, size: tuple[int, int]) -> Any:
    window = vtkRenderWindow(off_screen_rendering=True, multi_samples=0, size=size)
    window.AddRenderer(renderer)
    return window


def drawing(scene: "Scene") -> "Draw":
    """An actor for each instance, all sharing one mapper."""
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkPoints, vtkUnsignedCharArray
    from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

    from benchmarks import scenes

    assert scene.offsets is not None and scene.colors is not None
    points, faces, mesh = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(scene.vertices, deep=True))
    faces.SetData(3, numpy_to_vtkIdTypeArray(scene.indices.astype("i8").ravel(), deep=True))
    mesh.SetPoints(points)
    mesh.SetPolys(faces)
    mesh.GetPointData().SetNormals(numpy_to_vtk(scene.normals, deep=True))
    mapper = vtkPolyDataMapper(static=True)
    mapper.SetInputData(mesh)

    renderer = vtkRenderer(two_sided_lighting=False)
    for level, direction in scenes.LIGHTS:
        renderer.AddLight(vtkLight(position=(0, 0, 0), focal_point=direction, intensity=level))
    for offset, color in zip(scene.offsets.tolist(), scene.colors.tolist(), strict=True):
        actor = vtkActor()
        actor.SetMapper(mapper)
        actor.SetPosition(offset)
        surface = actor.GetProperty()
        surface.SetDiffuseColor(color)
        surface.SetDiffuse(scenes.DIFFUSE)
        surface.SetSpecular(scenes.SPECULAR)
        surface.SetSpecularPower(scenes.EXPONENT)
        surface.SetBackfaceCulling(scene.cull)
        renderer.AddActor(actor)
    window, camera, pixels = _window(renderer, scenes.SIZE), renderer.GetActiveCamera(), vtkUnsignedCharArray()
    camera.SetViewAngle(math.degrees(scenes.FIELD_OF_VIEW))
    camera.SetClippingRange(scenes.NEAR, scenes.FAR)
    width, height = scenes.SIZE

    def draw(step: int) -> Any:
        camera.SetPosition(scenes.camera(step).eye)
        window.Render()
        window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
        return vtk_to_numpy(pixels).reshape(height, width, 4)[::-1, :, :3]

    return draw


def model_to_png(model: str, png: str) -> None:
    """Read an OBJ file, derive its normals, frame it, draw it and write the picture."""
    from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
    from vtkmodules.vtkIOGeometry import vtkOBJReader
    from vtkmodules.vtkIOImage import vtkPNGWriter
    from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

    mapper, renderer = vtkPolyDataMapper(), vtkRenderer()
    reader, normals = vtkOBJReader(file_name=model), vtkPolyDataNormals()
    reader >> normals >> mapper
    renderer.AddActor(vtkActor(mapper=mapper))
    picture, writer = vtkWindowToImageFilter(input=_window(renderer, (1280, 720))), vtkPNGWriter(file_name=png)
    renderer.ResetCameraScreenSpace()
    picture >> writer
    writer.Write()


if __name__ == "__main__":
    model_to_png(*sys.argv[1:])
