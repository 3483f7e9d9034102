"""The assembly of boxes in Panda3D, off screen on llvmpipe: a node for each part, lit by the fixed pipeline."""

import functools
import math
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from panda3d import core

from benchmarks import scenes
from benchmarks.scenes import Scene


@functools.cache
def _buffer() -> tuple[Any, Any, Any]:
    os.environ.update(LIBGL_ALWAYS_SOFTWARE="1", GALLIUM_DRIVER="llvmpipe", EGL_PLATFORM="surfaceless")
    core.load_prc_file_data("", "coordinate-system y-up\ntextures-power-2 none\nnotify-level error")
    engine, pipe = core.GraphicsEngine.get_global_ptr(), core.GraphicsPipeSelection.get_global_ptr()
    wanted = core.FrameBufferProperties()
    wanted.rgb_color, wanted.depth_bits = True, 24
    wanted.set_rgba_bits(8, 8, 8, 8)
    size, flags = core.WindowProperties.size(*scenes.SIZE), core.GraphicsPipe.BF_refuse_window
    buffer = engine.make_output(pipe.make_module_pipe("p3headlessgl"), "peer", 0, wanted, size, flags)
    if buffer is None or "llvmpipe" not in buffer.get_gsg().get_driver_renderer():
        raise SystemExit("Panda3D cannot draw on llvmpipe")
    picture = core.Texture()
    buffer.add_render_texture(picture, core.GraphicsOutput.RTM_copy_ram)
    buffer.set_clear_color((0, 0, 0, 1))
    return engine, buffer.make_display_region(), picture


def _geom(vertices: NDArray[np.float32], scene: Scene) -> Any:
    data = core.GeomVertexData("box", core.GeomVertexFormat.get_v3n3(), core.Geom.UH_static)
    data.modify_array_handle(0).copy_data_from(np.hstack([vertices, scene.normals]))
    triangles = core.GeomTriangles(core.Geom.UH_static)
    triangles.modify_vertices().modify_handle().copy_data_from(scene.indices.astype(np.uint16))
    geom = core.Geom(data)
    geom.add_primitive(triangles)
    return geom


class Assembly:
    def __init__(self, root: Any) -> None:
        self.root, self.parts = root, list(root.find("parts").get_children())
        self.light = root.find("light 0").node()
        lens = core.PerspectiveLens()
        lens.aspect_ratio, lens.near, lens.far = scenes.SIZE[0] / scenes.SIZE[1], scenes.NEAR, scenes.FAR
        lens.set_min_fov(math.degrees(scenes.FIELD_OF_VIEW))
        self.camera = root.attach_new_node(core.Camera("camera", lens))

    @classmethod
    def build(cls, scene: Scene, shared: bool) -> "Assembly":
        _buffer()
        root = core.NodePath("root")
        for number, (level, direction) in enumerate(scenes.LIGHTS):
            light = core.DirectionalLight(f"light {number}")
            light.color, light.direction = (level * scenes.DIFFUSE,) * 3 + (1,), core.Vec3(*direction)
            root.set_light(root.attach_new_node(light))
        parts, box = root.attach_new_node("parts"), _geom(scene.vertices, scene)
        for vertices, offset, color in scenes.each_part(scene):
            node = core.GeomNode("part")
            node.add_geom(box if shared else _geom(vertices, scene))
            part = parts.attach_new_node(node)
            part.set_pos(*offset)
            part.set_color(*color)
        return cls(root)

    def save(self, path: Path) -> None:
        self.root.write_bam_file(core.Filename.from_os_specific(str(path)))

    @classmethod
    def load(cls, path: Path) -> "Assembly":
        file = core.BamFile()
        file.open_read(core.Filename.from_os_specific(str(path)))
        return cls(core.NodePath(file.read_node()))

    def move(self, offsets: list[list[float]]) -> None:
        for part, (x, y, z) in zip(self.parts, offsets, strict=True):
            part.set_pos(x, y, z)

    def relight(self, level: float) -> None:
        self.light.color = (level * scenes.DIFFUSE,) * 3 + (1,)

    def draw(self, step: int) -> NDArray[np.uint8]:
        engine, region, picture = _buffer()
        region.camera = self.camera
        self.camera.set_pos(*scenes.camera(step).eye)
        self.camera.look_at(core.Point3(0, 0, 0), core.Vec3(0, 1, 0))
        engine.render_frame()
        return np.frombuffer(picture.get_ram_image(), np.uint8).reshape(*scenes.SIZE[::-1], -1)[::-1, :, 2::-1]
