"""Any elements, on any device and in any mode, give a picture or one of our own errors, and no NumPy warning."""

import contextlib
import functools
import re
import warnings

import numpy as np
import pytest

import phigs
from phigs import elements as el
from traversal.tables import devices
from traversal.values.value import REQUIRED

KINDS = [kind for kind in map(vars(el).get, el.__all__) if not kind._abstract]
DEVICES, MODES = list(devices._DEVICES), ["none", "z-buffer", "hidden-line"]
SQUARE = np.array([(0.1, 0.1, 0.5), (0.9, 0.1, 0.2), (0.9, 0.9, 0.5), (0.1, 0.9, 0.8)])
POINTS = [
    SQUARE,
    SQUARE[:, :2].astype(np.float32),
    SQUARE[[0, 2, 1, 3]],
    SQUARE[[0, 0, 0, 0]],
    SQUARE[[0, 1, 1, 0]],
    np.ma.masked_greater(SQUARE, 0.85),
    np.ma.masked_equal(SQUARE, 0.2),
    *((SQUARE - 0.5) * size for size in (1e-300, 1e40, 1.7e308)),
]
NUMBERS = [0, 1, 2, 3, 7, -7, 200, 2**24 - 1, 0.0, 0.5, 1.0, -1.5, 1e-300, 1e300]
VALUES = [
    *NUMBERS,
    *POINTS,
    *([points, points[::-1] / 2] for points in POINTS),
    *(points.reshape(2, 2, -1) for points in POINTS),
    *(phigs.scale(size) for size in (1, -1, 0, 1e-200, 1e200)),
    *[phigs.rotate(1, "x"), np.ones((4, 4)), np.array([np.eye(4), np.zeros((4, 4))]), SQUARE[:3]],
    *[True, False, None, "", "part", "Ag\n10³", "red", "#ff000080", b"x", [], [1, 2], ["part"]],
    *[(0, 0), (0.3, 0.6), (2, 2), (1e300, -1e-300), (0, 0, 0), (0.2, 0.5, 1), (1e300, 1, 0), (0.5, 0.5, 0.5, 0.5)],
    *[[3], [1, 2, 3, 300], [0, 0, 1, 1], [True, False, True, True], [[0, 1, 2, 3]], [[0, 1, 2], [0, 2, 3]]],
    *[[0, 0, 0, 0, 1, 1, 1, 1], [(0, 0, 1, 1)] * 2, [np.nan, np.inf, -np.inf, 1e308], np.full((4, 4), 0.5)],
    *[[(1, 0, 0), (0, 1, 1)], [(1e300, 0, 0), (0, 1e-300, 0)], [((0.5, 0.5, 0), (1, 1, 0))], [[1, 2], [300, 0]]],
    *[phigs.AmbientLight(2), phigs.DirectionalLight("red", (0, 0, -1)), phigs.PositionalLight(1e300, (0, 0, 1e300))],
    *[
        phigs.SpotLight(1.0, (0, 0, 2), (0, 0, -1), 3, 1),
        phigs.Camera((0, 0, 3)),
        phigs.View(),
        phigs.DepthCue(color=2),
    ],
    *[phigs.ColorProcessing(bits=(1, 1, 1)), phigs.ColorProcessing("rgb_b_only", (1, 0, 2))],
    *(phigs.Texture(np.linspace(0, 1, 24).reshape(3, 2, 4), cutoff=cutoff) for cutoff in (None, 0.5)),
    phigs.Texture([[0.5]], "nearest", "mirror", transform=[(1e300, 0, 0), (0, 0, -1e300)]),
    phigs.DataMapping(["red"], (-1e300, 1e300), missing="transparent"),
    phigs.DataMapping("viridis", (0, 1e-290), bands=[0, 1e-291]),
]
# Switches without which many other elements would have no effect.
SWITCHES = [
    [el.SetLightSourceRepresentation(1, phigs.Headlight(1.0)), el.SetLightSourceState([1, 2])],
    [el.LmDef("material", 1), el.LmDef("lmodel", 1), el.LmBind("material", 1), el.LmBind("lmodel", 1)],
    [el.SetModelingClipVolume([((0.5, 0.5, 0), (1, 1, 0))]), el.SetModelingClipIndicator(True)],
    [el.SetTextureRepresentation(1, VALUES[-5]), el.SetTextureIndex(1)],
    [el.SetDataMappingRepresentation(1, VALUES[-2]), el.SetDataMappingIndex(1)],
    *([el.SetInteriorStyle(style)] for style in ("hollow", "pattern", "hatch")),
    [el.SetEdgeFlag(True)],
    [el.SetFaceDistinguishing(True)],
    [el.DoDepthCueSwitch(True)],
    [el.SetSurfaceProperties(transparency=0.5)],
]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


@functools.cache
def accepted(check):
    """The values that a field's check takes. The words that it takes are read from its refusal of another."""
    found, words = [], []
    try:
        check("?")
    except phigs.InvalidValueError as error:
        words = re.findall(r"'([\w -]+)'", str(error))
    for value in (*VALUES, *words):
        with contextlib.suppress(phigs.PhigsError):
            check(value)
            found.append(value)
    return found


def example(kind, rng):
    """An element whose fields are found by trial. Each that does not spoil it is kept."""
    for _ in range(20_000):
        given = {field.name: pick(rng, accepted(field.check)) for field in kind._fields if field.default is REQUIRED}
        with contextlib.suppress(phigs.PhigsError):
            element = kind(**given)
            break
    else:
        pytest.fail(f"VALUES has nothing from which to make a {kind.__name__}")
    for field in kind._fields:
        for _ in range(3 if field.default is not REQUIRED and rng.random() < 0.6 else 0):
            with contextlib.suppress(phigs.PhigsError):
                element = element.replace(**{field.name: pick(rng, accepted(field.check))})
    return element


def exercise(seed, device, mode, kinds):
    """Returns whether anything was drawn."""
    rng = np.random.default_rng(seed)
    primitives = [kind for kind in KINDS if issubclass(kind, el.Primitive)]
    elements = [element for switch in SWITCHES if rng.random() < 0.25 for element in switch]
    for kind in kinds:
        elements += [example(kind, rng), example(pick(rng, primitives), rng)]
    store = phigs.Store.from_structures({"root": elements, "part": [example(pick(rng, primitives), rng)]})
    background = pick(rng, [0, None, "white"])
    station = phigs.Workstation(store, (16, 16), device, hidden_surface_mode=mode, background=background)
    station.antialias = rng.random() < 0.3
    if device == "indexed" and rng.random() < 0.5:
        station.load_color_ramp("white", 0, 256)
    if rng.random() < 0.2:
        station.highlighting_filter = phigs.Filter(None)
    station.post("root")
    for question in (
        station.look_at if rng.random() < 0.3 else dict,
        lambda: phigs.bounds(store, "root"),
        lambda: list(phigs.spatial_search(store, "root", (0.5, 0.5, 0.5), 0.3)),
    ):
        with contextlib.suppress(phigs.PhigsError):
            question()
    with contextlib.suppress(phigs.PhigsError):
        frame = station.render()
        assert frame.rgb.shape[:2] == frame.world_depth.shape == (16, 16)
        assert (frame.pick(8, 8) is not None) == (frame.primitive_map[8, 8] >= 0)
        return bool((frame.primitive_map >= 0).any())
    return False


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("device", DEVICES)
def test_no_foreign_exception_or_warning_gets_out(device, mode):
    """Each test takes a third of the kinds, so that every kind meets every device and every mode."""
    seed = [DEVICES.index(device), MODES.index(mode)]
    kinds = KINDS[sum(seed) % 3 :: 3]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", phigs.PhigsWarning)
        drawn = [exercise([*seed, k], device, mode, kinds[k::6]) for k in range(6)]
    assert any(drawn), "no scene got as far as a picture"
