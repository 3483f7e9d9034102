"""The benchmark scenes in VTK, off screen. As a program, it turns a model file into a PNG."""

import math
import os
import sys
from typing import TYPE_CHECKING, Any

os.environ.update(VTK_DEFAULT_OPENGL_WINDOW="vtkEGLRenderWindow", LIBGL_ALWAYS_SOFTWARE="1")

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the renderer)
from vtkmodules.vtkRenderingCore import vtkActor, vtkLight, vtkPolyDataMapper, vtkRenderer, vtkRenderWindow

if TYPE_CHECKING:  # as a program it must import nothing that it does not need
    from benchmarks.scenes import Scene


def _window(renderer: Any, size: tuple[int, int]) -> Any:
    window = vtkRenderWindow(off_screen_rendering=True, multi_samples=0, size=size)
    window.AddRenderer(renderer)
    return window


def _mapper(vertices: Any, scene: "Scene") -> Any:
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

    points, faces, mesh = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(vertices, deep=True))
    faces.SetData(3, numpy_to_vtkIdTypeArray(scene.indices.astype("i8").ravel(), deep=True))
    mesh.SetPoints(points)
    mesh.SetPolys(faces)
    mesh.GetPointData().SetNormals(numpy_to_vtk(scene.normals, deep=True))
    mapper = vtkPolyDataMapper(static=True)
    mapper.SetInputData(mesh)
    return mapper


class Assembly:
    """An actor for each instance. With `shared`, they have one mapper."""

    def __init__(self, scene: "Scene", shared: bool) -> None:
        from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

        from benchmarks import scenes

        renderer, mapper = vtkRenderer(two_sided_lighting=False), _mapper(scene.vertices, scene)
        self.lights = [vtkLight(position=(0, 0, 0), focal_point=way, intensity=level) for level, way in scenes.LIGHTS]
        for light in self.lights:
            renderer.AddLight(light)
        self.actors = []
        for vertices, offset, color in scenes.each_part(scene):
            actor = vtkActor()
            actor.SetMapper(mapper if shared else _mapper(vertices, scene))
            actor.SetPosition(offset)
            surface = actor.GetProperty()
            surface.SetDiffuseColor(color)
            surface.SetDiffuse(scenes.DIFFUSE)
            surface.SetSpecular(scene.specular)
            surface.SetSpecularPower(scenes.EXPONENT)
            surface.SetBackfaceCulling(scene.cull)
            renderer.AddActor(actor)
            self.actors.append(actor)
        self.window, self.pixels = _window(renderer, scenes.SIZE), vtkUnsignedCharArray()
        self.camera = renderer.GetActiveCamera()
        self.camera.SetViewAngle(math.degrees(scenes.FIELD_OF_VIEW))
        self.camera.SetClippingRange(scenes.NEAR, scenes.FAR)

    @classmethod
    def build(cls, scene: "Scene", shared: bool = True) -> "Assembly":
        return cls(scene, shared)

    def move(self, offsets: list[list[float]]) -> None:
        for actor, offset in zip(self.actors, offsets, strict=True):
            actor.SetPosition(offset)

    def relight(self, level: float) -> None:
        self.lights[0].SetIntensity(level)

    def draw(self, step: int) -> Any:
        from vtkmodules.util.numpy_support import vtk_to_numpy

        from benchmarks import scenes

        width, height = scenes.SIZE
        self.camera.SetPosition(scenes.camera(step).eye)
        self.window.Render()
        self.window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 1, self.pixels, 0)
        return vtk_to_numpy(self.pixels).reshape(height, width, 4)[::-1, :, :3]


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
