"""Lighting and depth cueing, against worked values and a plain scalar model."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raster.group import Draw
from raster.style import DepthCue, Index, Light, Material, Shading, Side, Style
from raster.target import FrameBuffer, View
from tests.raster.scenes import (
    BLUE,
    RED,
    both,
    cube,
    draw,
    look,
    move,
    parallel,
    perspective,
    points,
    polyline,
    quad,
    rays,
    rectangle,
    unit,
)

RAMPS = FrameBuffer(components=1, ramps=((64, 64), (128, 16)))
UP = np.array([(0.0, 0.0, 1.0)])


def gray(level):
    return (level, level, level)


def model(material, lights, color, point, normal, viewer):
    """The sum in the docstring of `Light`."""
    tint = np.array(color) if material.tinted else 1.0
    total = np.array(material.emission, float)
    for light in lights:
        toward, weight = np.array(light.position[:3]), 1.0
        if light.position[3]:
            distance = np.linalg.norm(toward - point)
            toward = (toward - point) / distance
            weight = min(light.max_weight, 1 / (light.attenuation[0] + light.attenuation[1] * distance))
        if light.spot_direction is not None:
            cosine = -toward @ light.spot_direction
            weight *= max(cosine, 0) ** light.spot_exponent if cosine >= light.spot_cosine else 0
        total += weight * tint * np.multiply(light.ambient, material.ambient)
        if (facing := normal @ toward) > 0:
            glint = normal @ unit(toward + viewer) if material.half_angle else (2 * facing * normal - toward) @ viewer
            reflected = tint * np.multiply(material.diffuse, facing)
            total += (
                weight * (reflected + np.multiply(material.specular, max(glint, 0) ** material.exponent)) * light.color
            )
    return np.minimum(total, 1)


def random_setting(rng):
    def color(most=1.0):
        return tuple(rng.uniform(0, most, 3))

    lights = []
    for kind in rng.integers(0, 3, rng.integers(0, 12)):
        position = (*rng.normal(size=3) * 3, 1) if kind else (*unit(rng.normal(size=3)), 0)
        light = Light(color(0.1), color(0.6), position, tuple(rng.uniform(0.2, 1, 2)), rng.choice([1, math.inf]))
        if kind == 2:
            axis = tuple(unit(rng.normal(size=3) - position[:3]))
            light = light._replace(
                spot_direction=axis, spot_exponent=rng.uniform(0, 9), spot_cosine=rng.uniform(0, 0.9)
            )
        lights.append(light)
    exponent = rng.choice([0, 1, 5, 20, 128, rng.uniform(0.5, 60)])
    return Material(color(0.1), color(), color(), color(), exponent, *rng.random(3) < 0.5), tuple(lights), color()


@given(st.integers(0, 2**32), st.sampled_from(Shading), st.sampled_from([perspective(), parallel(2)]))
def test_lit_points_agree_with_the_scalar_model(seed, shading, mapping):
    rng = np.random.default_rng(seed)
    material, lights, color = random_setting(rng)
    eye, view = np.array([1.0, 2, 4]), View(look((1, 2, 4)), mapping)
    near, far = rays(view, 16)
    places = (near + (far - near) * rng.uniform(0.02, 0.1, (16, 16, 1)))[::4, ::4].reshape(-1, 3)
    normals, matrix = unit(rng.normal(size=(16, 3))), move(*rng.normal(size=3))
    matrix[:3, :3] = rng.normal(size=(3, 3))
    dots = points((places - matrix[:3, 3]) @ np.linalg.inv(matrix[:3, :3]).T, normals=unit(normals @ matrix[:3, :3]))
    image = draw([Draw(dots, both(Side(material, shading), lights=lights), color, matrix)], view, (16, 16))
    for shown, place, normal in zip(image.rgb[::4, ::4].reshape(-1, 3), places, normals, strict=True):
        viewer = unit(eye - place if material.local_viewer and mapping[3, 2] else eye)
        assert np.abs(shown - 255 * model(material, lights, color, place, normal, viewer)).max() < 0.6


@given(st.integers(0, 2**32), st.sampled_from([0.0, 1e6]))
def test_normal_shading_lights_each_pixel(seed, far_away):
    material, lights, color = random_setting(np.random.default_rng(seed))
    corners = np.array([(-50, 0, 50), (50, 0, 50), (50, 0, -50), (-50, 0, -50)], float)
    eye, shift = np.array([0.0, 3, 1]), np.array([far_away, 0, -far_away])
    moved = tuple(x._replace(position=(*x.position[:3] + shift, 1)) if x.position[3] else x for x in lights)
    floor = quad(corners + shift, normals=unit(corners + np.array([0, 30, 0])))
    style = both(Side(material, Shading.NORMAL), lights=moved)
    image = draw([Draw(floor, style, color)], View(look(eye + shift, shift), perspective()), (6, 6))
    near, far = rays(View(look(eye), perspective()), 6)
    hits = (near + (near[..., 1] / (near - far)[..., 1])[..., None] * (far - near)).reshape(-1, 3)
    for shown, hit in zip(image.rgb.reshape(-1, 3), hits, strict=True):
        viewer = unit(eye - hit if material.local_viewer else eye)
        # Light jumps at the edge of a spot and at N·L = 0, so a thousandth of a pixel can matter there.
        places = hit + np.array([(0.002, 0, 0), (-0.002, 0, 0), (0, 0, 0.002), (0, 0, -0.002)])
        expected = (model(material, lights, color, p, unit(p + np.array([0, 30, 0])), viewer) for p in places)
        assert any(np.abs(shown - 255 * value).max() < 1 for value in expected)


def test_color_shading_interpolates_the_lit_vertices_even_when_they_are_clipped_away():
    normals = np.array([(0, 0, 1), (1, 0, 0), (1, 0, 0), (0, 0, 1)], float)
    style = both(Side(Material()), lights=(Light(color=gray(1)),), clip_planes=((1, 0, 0, -0.25),))
    row = draw([Draw(rectangle(normals=normals), style)]).rgb[9, 8:, 0]
    assert np.abs(row - 255 * (1 - (np.arange(8, 32) + 0.5) / 32)).max() < 0.6


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (3, 1, -0.2)])
@pytest.mark.parametrize("shading", Shading)
def test_without_normals_each_facet_is_lit_by_its_outward_one(scale, shading):
    style = both(Side(Material(), shading), lights=(Light(color=gray(1), position=(0.48, 0.6, 0.64, 0)),))
    image = draw([Draw(cube(), style, transform=move(0, 0, 0, scale))], View(look((3, 3, 3)), parallel(2)))
    assert set(image.rgb.ravel()) == {0, 122, 153, 163}


def test_normals_follow_a_projective_transform():
    matrix = np.eye(4)
    matrix[3] = 0.5, 0.2, 0, 1
    moved = np.column_stack([rectangle().vertices, np.ones(4)]) @ matrix.T
    style = both(Side(Material()), lights=(Light(color=gray(1), position=(0.6, 0, 0.8, 0)),))
    image = draw([Draw(rectangle(), style, transform=matrix)])
    assert np.array_equal(image.rgb, draw([Draw(quad(moved[:, :3] / moved[:, 3:]), style)]).rgb)
    assert image.rgb.max() not in (0, 204)


def test_the_back_can_reverse_its_normals():
    away, lights = rectangle(1, 0), (Light(color=gray(0.5)),)
    assert not draw([Draw(away, both(Side(Material()), lights=lights))]).rgb.any()
    assert (draw([Draw(away, Style(back=Side(Material(), reverse_normals=True), lights=lights))]).rgb == 128).all()


@pytest.mark.parametrize(("finite_eye", "expected"), [(False, 255), (True, 204)])
def test_a_parallel_view_can_have_its_viewer_at_the_view_reference_origin(finite_eye, expected):
    mirror = Material(diffuse=gray(0), specular=gray(1), finite_eye=finite_eye)
    dot = Draw(points([(3, 0, 0)], normals=UP), both(Side(mirror), lights=(Light(color=gray(1)),)))
    assert draw([dot], View(look((0, 0, 4)), parallel(5))).rgb.max() == expected


def test_a_light_can_follow_the_view():
    style = both(Side(Material()), lights=(Light(color=gray(1), position=(0, 0.6, 0.8, 0), follows_view=True),))
    assert draw([Draw(cube(), style)], View(look((4, 0, 0)), perspective())).rgb.max() == 204


def test_lines_without_normals_are_not_lit():
    style = both(Side(Material()), lights=(Light(color=gray(0.5)),))
    ends = [(0, 0.5, 0.5), (1, 0.5, 0.5)]
    assert draw([Draw(polyline(ends), style)]).rgb.max() == 255
    assert draw([Draw(polyline(ends, normals=UP.repeat(2, axis=0)), style)]).rgb.max() == 128


def index_of(index, side=None, z=0.5, **style):
    style = both(side or Side(), quantization=Index(), **style)
    (value,) = np.unique(draw([Draw(rectangle(z=z), style, gray(index))], frame_buffer=RAMPS).pixels)
    return value


@pytest.mark.parametrize(("level", "expected"), [(0.79937, 114), (0.99392, 126), (3.0, 127), (0.0, 64)])
def test_a_lit_index_is_truncated_within_its_ramp(level, expected):
    assert index_of(127, Side(Material()), lights=(Light(ambient=gray(level)),)) == expected


def test_full_light_leaves_every_index_as_it_is_and_one_in_no_ramp_is_never_lit():
    lights = (Light(ambient=gray(0.3)), Light(color=gray(0.7)))
    assert [index_of(index, Side(Material()), lights=lights) for index in range(60, 150)] == list(range(60, 150))
    assert index_of(9, Side(Material()), lights=lights[:1]) == 9


def test_colored_light_counts_as_gray_on_a_ramp():
    assert index_of(127, Side(Material()), lights=(Light(color=(1, 0, 1)),)) == 64 + int(0.41 * 63)


@pytest.mark.parametrize(("specular_index", "expected"), [(85, 85), (130, 64)])
def test_the_specular_index_counts_only_in_the_same_ramp(specular_index, expected):
    material = Material(diffuse=gray(0), specular=gray(1), specular_index=specular_index)
    assert index_of(127, Side(material), lights=(Light(color=gray(1)),)) == expected


def test_color_map_lighting():
    material = Material(exponent=2, color_indexes=(10, 110, 210))
    diffuse, specular = 0.5 * 0.8, 0.5 * 0.8**2
    expected = 10 + diffuse * (1 - specular) * 100 + specular * 200
    assert index_of(0, Side(material), lights=(Light(color=gray(0.5), position=(0.6, 0, 0.8, 0)),)) == round(expected)
    assert index_of(0, Side(material), lights=(Light(color=gray(3)),)) == 210


@pytest.mark.parametrize(
    ("cue", "color", "z", "expected"),
    [
        (DepthCue(), (1, 0.5, 0), 0.25, (0.25, 0.125, 0)),
        (DepthCue(0.8, 0.2, 0.9, 0.1, BLUE), RED, 0.5, (0.5, 0, 0.5)),
        (DepthCue(0.9, 0.7, 0.3, 1.0), gray(1), 0.95, gray(0.3)),
        (DepthCue(0.9, 0.7, 0.3, 1.0), gray(1), 0.8, gray(0.65)),
        (DepthCue(0.9, 0.7, 0.3, 1.0), gray(1), 0.5, gray(1)),
        (DepthCue(0.5, 0.5, 0.8, 0.2), gray(1), 0.51, gray(0.8)),
        (DepthCue(0.5, 0.5, 0.8, 0.2), gray(1), 0.49, gray(0.2)),
    ],
)
def test_worked_depth_cues_on_every_primitive(cue, color, z, expected):
    for shape in (rectangle(z=z), polyline([(0, 0.5, z), (1, 0.5, z)]), points([(0.5, 0.5, z)])):
        shown = draw([Draw(shape, Style(depth_cue=cue), color)], size=(5, 5)).rgb[2, 2]
        assert np.abs(shown - 255 * np.array(expected)).max() < 0.501


@pytest.mark.parametrize("shape", [quad, lambda corners: polyline(corners[:2])])
def test_the_cue_follows_each_pixel_or_only_the_anchor(shape):
    slope = shape([(0, 0.49, 0.2), (1, 0.49, 1), (1, 0, 1), (0, 0, 0.2)])
    row = draw([Draw(slope, Style(depth_cue=DepthCue()))]).rgb[16, :31, 0]
    assert np.abs(row - 255 * (0.2 + 0.8 * (np.arange(31) + 0.5) / 32)).max() < 0.55
    assert (draw([Draw(slope, Style(depth_cue=DepthCue(per_pixel=False)))]).rgb[16, :31] == 51).all()


def test_an_index_is_cued_toward_the_start_of_its_ramp():
    assert index_of(127, z=0.25, depth_cue=DepthCue()) == round(64 + 0.25 * 63)
    assert index_of(143, z=0.1, depth_cue=DepthCue(1, 0.5)) == 128


def test_blue_only_leaves_red_and_green_alone():
    style = both(Side(Material()), lights=(Light(color=gray(0.5)),), depth_cue=DepthCue(), blue_only=True)
    assert (draw([Draw(rectangle(), style, (1, 0.5, 0.8))]).rgb == (255, 128, 51)).all()
