"""The one lighting routine and the one depth cue, for sixteen vertices or pixels at a time."""

from typing import NamedTuple

from raster.compiler.lanes import clamp, floats, ints, maximum, minimum, select, sqrt, triple
from raster.compiler.memory import gather
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import apply, direction, dot, normalize, power
from raster.kernels.views import to_lighting
from raster.records.frame import Device, Frame, Run, ViewRecord
from raster.records.layout import Lanes, Triple, Vec4
from raster.records.scene import INDEX, LightRecord, MaterialRecord, StyleRecord

LAST_INDEX = 255.0
TRUNCATION_SLACK = 1e-3  # of an index, so that rounding error cannot turn a whole one into the one below


class Reflections(NamedTuple):
    """The light that reaches a point, summed by the way that it is reflected."""

    ambient: Triple
    diffuse: Triple
    specular: Triple


class Lit(NamedTuple):
    """A lit color in two parts, since a texture multiplies only the first."""

    body: Triple
    highlight: Triple


@kernel
def spread(v: Vec4) -> Triple:
    """The same x, y and z in every lane."""
    return triple(v.x, v.y, v.z)


@kernel
def _toward_viewer(view: ViewRecord, material: MaterialRecord, position: Triple) -> Triple:
    if not material.local_viewer:
        return spread(view.backward)
    if view.eye.w == 0.0 and not material.finite_eye:
        return spread(view.eye)
    return normalize(spread(view.reference_origin if view.eye.w == 0.0 else view.eye) - position)


@kernel
def _toward_light(view: ViewRecord, light: LightRecord, position: Triple) -> tuple[Triple, Lanes]:
    """The unit vector to a light, and its weight."""
    if light.position.w == 0.0:
        toward = spread(direction(apply(view.axes, light.position)) if light.follows_view else light.position)
        weight = floats(minimum(light.max_weight, 1.0))
    else:
        toward = spread(to_lighting(view, light.position)) - position
        distance: Lanes = sqrt(maximum(dot(toward, toward), 1e-36))
        toward *= 1.0 / distance
        falloff = distance * (light.linear_attenuation / view.scale) + light.constant_attenuation
        weight = minimum(1.0 / falloff, light.max_weight)
    if light.is_spot:
        cosine = -dot(toward, light.spot_direction)
        weight = select(cosine >= light.spot_cosine, weight * power(cosine, light.spot_exponent), 0.0)
    return toward, weight


@kernel
def _sum_lights(view: ViewRecord, run: Run, normal: Triple, position: Triple) -> Reflections:
    style, material = run.style, run.side.material
    ambient = diffuse = specular = viewer = triple(0.0, 0.0, 0.0)
    if material.shiny:
        viewer = _toward_viewer(view, material, position)
    viewer_cosine = dot(normal, viewer)
    for number in range(style.light_count):
        light = style.lights[number]
        toward, weight = _toward_light(view, light, position)
        ambient += light.ambient * weight
        if not light.shines:
            continue
        cosine = dot(normal, toward)
        weight = select(cosine > 0.0, weight, 0.0)
        diffuse += light.color * (cosine * weight)
        if material.shiny:
            if material.half_angle:
                glint = dot(normal, normalize(toward + viewer))
            else:
                glint = 2.0 * cosine * viewer_cosine - dot(toward, viewer)
            specular += light.color * (power(glint, material.exponent) * weight)
    return Reflections(ambient, diffuse, specular)


@kernel
def _reflect(material: MaterialRecord, light: Reflections, color: Triple, highlight: Lanes) -> Lit:
    body = material.ambient * light.ambient + material.diffuse * light.diffuse
    if material.tinted:
        body *= color
    return Lit(material.emission + body, material.specular * light.specular * highlight)


@kernel
def total(style: StyleRecord, lit: Lit) -> Triple:
    """The color, or the color index, that is shown."""
    return clamp(lit.body + lit.highlight, 0.0, LAST_INDEX if style.quantizer.method == INDEX else 1.0)


@kernel
def whole_index(index: Lanes) -> Lanes:
    """The nearest index of the display table."""
    return ints(clamp(index, 0.0, LAST_INDEX) + 0.5)


@kernel
def _light_in_ramp(device: Device, material: MaterialRecord, light: Reflections, index: Lanes) -> Lanes:
    start, steps = gather(device.ramp_starts, whole_index(index)), gather(device.ramp_steps, whole_index(index))
    gray, highlight = (index - start) / maximum(steps, 1.0), floats(1.0)
    if material.specular_index >= 0:
        place = material.specular_index - start
        highlight = select((place >= 0.0) & (place <= steps), place / maximum(steps, 1.0), 0.0)
    parts = _reflect(material, light, triple(gray, gray, gray), highlight)
    lit = clamp(parts.body.x + parts.highlight.x, 0.0, 1.0)
    return select(steps > 0.0, floats(ints(lit * steps + TRUNCATION_SLACK)) + start, index)


@kernel
def _light_in_color_map(material: MaterialRecord, light: Reflections) -> Lanes:
    ambient, diffuse, specular = material.color_indexes.x, material.color_indexes.y, material.color_indexes.z
    shine = minimum(light.specular.x, 1.0)
    index = ambient + light.diffuse.x * (1.0 - shine) * (diffuse - ambient) + shine * (specular - ambient)
    return minimum(index, specular)


@subroutine
def illuminate(frame: Frame, run: Run, color: Triple, normal: Triple, position: Triple) -> Lit:
    """The lit color of points in lighting coordinates. The normals need not have unit length."""
    style, material = run.style, run.side.material
    light = _sum_lights(frame.views[style.view], run, normalize(normal), position)
    if style.quantizer.method != INDEX:
        lit = _reflect(material, light, color, floats(1.0))
        if style.blue_only:
            return Lit(triple(color.x, color.y, lit.body.z), triple(0.0, 0.0, lit.highlight.z))
        return lit
    if material.color_mapped:
        index = _light_in_color_map(material, light)
    else:
        index = _light_in_ramp(frame.device, material, light, color.x)
    return Lit(triple(index, index, index), triple(0.0, 0.0, 0.0))


@kernel
def depth_cue(device: Device, style: StyleRecord, color: Triple, z: Lanes) -> Triple:
    cue = style.cue
    share = select(z >= cue.zfront, floats(cue.sfront), maximum(z - cue.zback, 0.0) * cue.slope + cue.sback)
    toward = cue.color
    if style.quantizer.method == INDEX:
        start = gather(device.ramp_starts, whole_index(color.x))
        toward = triple(start, start, start)
    cued = color * share + toward * (1.0 - share)
    return triple(color.x, color.y, cued.z) if style.blue_only else cued
