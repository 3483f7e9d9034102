"""The benchmark scenes in Mesa's llvmpipe: resident buffers, one instanced draw call, constants in the shaders."""

import functools
import math
import os
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from benchmarks import scenes
from benchmarks.ours import Draw
from benchmarks.scenes import FAR, NEAR, Scene


@functools.cache
def context() -> Any:
    os.environ.update(LIBGL_ALWAYS_SOFTWARE="1", GALLIUM_DRIVER="llvmpipe")
    gl = moderngl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
    if "llvmpipe" not in gl.info["GL_RENDERER"]:
        raise SystemExit(f"the peer must be llvmpipe, not {gl.info['GL_RENDERER']}")
    return gl


def _lighting() -> str:
    terms = ""
    for level, direction in scenes.LIGHTS:
        x, y, z = -np.array(direction) / np.linalg.norm(direction)
        terms += f"""
            L = vec3({x}, {y}, {z}); c = dot(N, L);
            w = c > 0.0 ? {level} : 0.0;
            diffuse += w * c;
            specular += w * pow(max(2.0 * c * NV - dot(L, V), 0.0), {scenes.EXPONENT});"""
    return f"""
        uniform vec3 eye;
        vec2 reflected(vec3 N, vec3 P) {{
            vec3 L, V = normalize(eye - P);
            float c, w, NV = dot(N, V), diffuse = 0.0, specular = 0.0;
            {terms}
            return vec2({scenes.DIFFUSE} * diffuse, {scenes.SPECULAR} * specular);
        }}
        vec3 lit(vec3 color, vec3 N, vec3 P) {{
            vec2 R = reflected(N, P);
            return min(color * R.x + R.y, 1.0);
        }}"""


def _textured_shaders(scene: Scene, inputs: str, place: str) -> tuple[str, str]:
    inputs, place = f"{inputs} in vec3 normal; in vec2 coordinates; out vec2 T;", f"{place} T = coordinates;"
    given, texel = "uniform sampler2D image; in vec2 T;", "texture(image, T).rgb"
    if scene.shading == "normal":
        vertex = f"{inputs} out vec3 N, P; void main() {{ {place} N = normal; P = world; }}"
        body = f"shown = vec4(lit({texel}, normalize(N), P), 1);"
        return vertex, f"{given} {_lighting()} in vec3 N, P; void main() {{ {body} }}"
    vertex = f"{inputs} {_lighting()} out vec2 R; void main() {{ {place} R = reflected(normal, world); }}"
    return vertex, f"{given} in vec2 R; void main() {{ shown = vec4({texel} * R.x + R.y, 1); }}"


def _shaders(scene: Scene) -> tuple[str, str]:
    inputs = "uniform mat4 matrix; in vec3 position;"
    inputs += "const vec3 color = vec3(1);" if scene.colors is None else "in vec3 color;"
    inputs += "const vec3 offset = vec3(0);" if scene.offsets is None else "in vec3 offset;"
    place = "vec3 world = position + offset; gl_Position = matrix * vec4(world, 1);"
    if scene.normals is None:
        zfront, zback, sfront, sback = scenes.CUE
        share = f"clamp((1.0 - gl_FragCoord.z - {zback}) / {zfront - zback}, 0.0, 1.0)"
        vertex = f"{inputs} void main() {{ {place} }}"
        fragment = f"void main() {{ shown = vec4(vec3(mix({sback}, {sfront}, {share})), 1); }}"
    elif scene.image is not None:
        vertex, fragment = _textured_shaders(scene, inputs, place)
    elif scene.shading == "normal":
        vertex = f"{inputs} in vec3 normal; out vec3 N, P; void main() {{ {place} N = normal; P = world; }}"
        fragment = f"{_lighting()} in vec3 N, P; void main() {{ shown = vec4(lit(vec3(1), normalize(N), P), 1); }}"
    else:
        body = f"{place} C = lit(color, normal, world);"
        vertex = f"{inputs} {_lighting()} in vec3 normal; out vec3 C; void main() {{ {body} }}"
        fragment = "in vec3 C; void main() { shown = vec4(C, 1); }"
    return f"#version 330\n{vertex}", f"#version 330\nout vec4 shown; {fragment}"


def _matrix(eye: tuple[float, float, float]) -> bytes:
    """As gluLookAt and gluPerspective make it."""
    back = np.array(eye) / np.linalg.norm(eye)
    right = np.cross((0, 1, 0), back) / math.hypot(back[0], back[2])
    view = np.eye(4)
    view[:3, :3] = right, np.cross(back, right), back
    view[:3, 3] = -view[:3, :3] @ eye
    focal, (width, height) = 1 / math.tan(scenes.FIELD_OF_VIEW / 2), scenes.SIZE
    projection = np.diag([focal * height / width, focal, (FAR + NEAR) / (NEAR - FAR), 0])
    projection[2, 3], projection[3, 2] = 2 * FAR * NEAR / (NEAR - FAR), -1
    return (projection @ view).astype("f4").tobytes("F")


def drawing(scene: Scene) -> Draw:
    gl, instanced = context(), scene.offsets is not None
    with gl:
        program = gl.program(*_shaders(scene))
        attributes = [
            (scene.vertices, "3f", "position"),
            (scene.normals, "3f", "normal"),
            (scene.colors, "3f/i" if instanced else "3f", "color"),
            (scene.offsets, "3f/i", "offset"),
            (scene.coordinates, "2f", "coordinates"),
        ]
        buffers = [(gl.buffer(rows.tobytes()), layout, name) for rows, layout, name in attributes if rows is not None]
        vertex_array = gl.vertex_array(program, buffers, gl.buffer(scene.indices.tobytes()))
        if scene.image is not None:
            image = gl.texture(scene.image.shape[1::-1], 3, scene.image[::-1].tobytes())
            image.build_mipmaps()  # which also selects trilinear filtering
        target = gl.simple_framebuffer(scenes.SIZE)
    mode = moderngl.LINES if scene.indices.shape[1] == 2 else moderngl.TRIANGLES
    pixels = np.empty((*scenes.SIZE[::-1], 4), np.uint8)  # RGBA is the format that needs no conversion

    def draw(step: int) -> NDArray[np.uint8]:
        eye = scenes.camera(step).eye
        with gl:
            target.use()
            target.clear(0, 0, 0, 1)
            gl.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE * scene.cull)
            program["matrix"].write(_matrix(eye))
            if scene.normals is not None:
                program["eye"].value = eye
            if scene.image is not None:
                image.use()
            vertex_array.render(mode, instances=1 if scene.offsets is None else len(scene.offsets))
            target.read_into(pixels, components=4)
        return pixels[::-1, :, :3]

    return draw
