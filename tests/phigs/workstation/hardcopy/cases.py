"""Scenes that are hard to turn into paths. Each function takes a random generator, and returns a workstation."""

import numpy as np

import phigs
from phigs import elements as el
from tests.scenes import rectangle, workstation

SIZE = (160, 120)
CAMERA = phigs.Camera(eye=(1.0, 1.2, 2.6), target=(0.5, 0.5, 0.5))
HIDDEN, SHOWN = el.SetHiddenSurfaceIdentifier("z-buffer"), el.SetHiddenSurfaceIdentifier("none")
LIT = el.SetLightSourceRepresentation(1, phigs.DirectionalLight("white", (-1, -2, -3))), el.SetLightSourceState([1])


def _scene(*elements, **settings):
    return workstation(*elements, **{"size": SIZE, "background": "white", "camera": CAMERA, **settings})


def _color(random, alpha=1.0):
    return (*random.uniform(0.1, 0.9, 3).tolist(), alpha)


def _triangles(random, count, alpha=1.0):
    for _ in range(count):
        yield from (el.SetInteriorColor(_color(random, alpha)), el.Polygon(random.uniform(-0.2, 1.2, (3, 3))))


def _lines(random, count):
    for _ in range(count):
        yield from (el.SetLineColor(_color(random)), el.Polyline(random.uniform(-0.2, 1.2, (3, 3))))


def _ball():
    ball = phigs.shapes.sphere(0.4)
    return ball.replace(vertices=ball.vertices + 0.5)


def crossing(random):
    return _scene(*_triangles(random, 25), *_lines(random, 10))


def cycle(random):
    bars = []
    for turn in range(3):
        angles = 2 * np.pi * (turn + np.array([-0.1, 1.1, 1.0, 0.0])) / 3
        ring = np.array([0.5, 0.5, 0.25, 0.25])[:, None] * np.stack([np.cos(angles), np.sin(angles)], axis=1) + 0.5
        corners = np.column_stack([ring, (0.2, 0.8, 0.8, 0.2)])
        bars += [el.SetInteriorColor(_color(random)), el.Mesh(corners, [(0, 1, 2), (0, 2, 3)])]
    return _scene(*bars, camera=None, background="black")


def translucent(random):
    return _scene(*_triangles(random, 4), *_lines(random, 4), *_triangles(random, 6, 0.5))


def untested(random):
    """Without a depth test, and behind later things that are themselves hidden."""
    first, loose, last = ([*_triangles(random, 4), *_lines(random, 2)] for _ in range(3))
    return _scene(*first, SHOWN, *loose, *_triangles(random, 1, 0.5), HIDDEN, *last)


def decals(random):
    """In one tilted plane, where the later wins."""
    tilt = el.SetLocalTransform(np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0.3, -0.4, 1, 0], [0, 0, 0, 1.0]]))
    under, over = (el.Polyline([(0, y, 0.5), (1, 1 - y, 0.5)]) for y in (0.2, 0.8))
    faces = [el.SetInteriorColor("gold"), rectangle(), under, el.SetInteriorColor("red"), rectangle(0.2, 0.7, 0.2, 0.7)]
    marks = [el.SetMarkerType("disc"), el.SetMarkerSize(2), el.Polymarker([(0.3, 0.55, 0.5), (0.85, 0.5, 0.5)])]
    return _scene(tilt, el.SetLineColor("blue"), el.SetMarkerColor("black"), *faces, over, *marks)


def clipped(random):
    volume = el.SetModelingClipVolume([((0.5, 0.5, 0.5), (1, 0.4, 0.2))]), el.SetModelingClipIndicator(True)
    return _scene(*_triangles(random, 3), *volume, *_triangles(random, 10), *_lines(random, 6))


def views(random):
    """Two that overlap and cut things off at their limits, under an overlay."""
    boxes = {1: (0.05, 0.6, 0.1, 0.7), 2: (0.45, 0.95, 0.3, 0.95)}
    cameras = {index: CAMERA.zoom(2).replace(viewport=box) for index, box in boxes.items()}
    hatched = [el.SetInteriorStyle("hatch"), *_triangles(random, 2)]
    parts = {"part": [*_triangles(random, 6), *_lines(random, 3), *hatched]}
    label = [el.SetOverlay(), el.SetTextColor("black"), el.SetCharacterHeight(0.1), el.Text((0.1, 0.4), "Two views")]
    calls = [each for index in boxes for each in (el.SetViewIndex(index), el.ExecuteStructure("part"))]
    return _scene(*calls, *label, structures=parts, views=cameras, camera=None)


def dashes(random):
    types = [[el.SetLineType(kind), *_lines(random, 2)] for kind in ("dashed", "dotted", "dash-dotted")]
    return _scene(*_triangles(random, 4), *types[0], *types[1], el.SetLineWidth(2), *types[2])


def wide(random):
    return _scene(el.SetLineWidth(5), *_lines(random, 7))


def markers(random):
    elements = [el.SetMarkerSize(1.5)]
    for kind in ("dot", "plus", "asterisk", "circle", "cross", "disc", "square"):
        elements += [el.SetMarkerType(kind), el.SetMarkerColor(_color(random)), el.Polymarker(random.random((5, 3)))]
    return _scene(*elements, *_triangles(random, 3))


def hatches(random):
    styles = [each for k in range(1, 7) for each in (el.SetInteriorStyleIndex(k), *_triangles(random, 1))]
    return _scene(*_triangles(random, 3), el.SetInteriorStyle("hatch"), *styles)


def cued(random):
    cue = el.SetDepthCueMode("linear")
    graded = el.Polyline(random.random((3, 3)), colors=["red", "lime", "blue"])
    return _scene(cue, el.SetLineWidth(2), *_lines(random, 5), graded, camera=None, background="black")


def solids(random):
    """Instances of a lit box with edges, which run into each other."""
    matrices = np.tile(np.eye(4), (12, 1, 1))
    matrices[:, :3, 3] = random.random((12, 3))
    boxes = el.ExecuteInstances("box", matrices, random.random((12, 3)))
    looks = *LIT, el.SetShading("flat"), el.SetEdgeFlag(True), el.SetEdgeColor("black"), el.SetFaceCulling("back")
    return _scene(*looks, boxes, structures={"box": [phigs.shapes.box(0.4)]}, background="transparent")


def cage(random):
    """Translucent edges, which two facets each draw."""
    looks = el.SetInteriorStyle("hollow"), el.SetInteriorColor(_color(random, 0.4))
    return _scene(*looks, el.SetLocalTransform(phigs.translate((0.5, 0.5, 0.5))), phigs.shapes.box(0.8), line_scale=3)


def line_drawing(random):
    return _scene(phigs.shapes.box(0.8), _ball(), *_triangles(random, 2), hidden_surface_mode="hidden-line")


def smooth(random):
    """An image, with polygons and lines both before and behind what it shows."""
    ball = *LIT, el.SetInteriorColor("orange"), _ball()
    return _scene(*_triangles(random, 4), *_triangles(random, 1, 0.5), *_lines(random, 5), *ball)


def dense(random):
    return _scene(*_triangles(random, 3), *_lines(random, 3), *LIT, el.SetShading("flat"), _ball())


def smooth_on_nothing(random):
    return smooth(random).copy(background="transparent")


def glass(random):
    """An image that lines can be seen through."""
    return _scene(*_triangles(random, 3), *_lines(random, 6), *LIT, el.SetInteriorColor((0.2, 0.6, 1, 0.5)), _ball())


def masked(random):
    caption = SHOWN, el.SetFrameBufferMask(0), *_lines(random, 1)
    return _scene(*_lines(random, 3), el.SetFrameBufferMask(0xFF00), *_triangles(random, 4), *caption)


PATHS_ONLY = (crossing, cycle, decals, clipped, views, dashes, wide, markers, hatches, cued, solids, line_drawing)
BLENDED = (translucent, untested, cage)  # EPS has these as images
WITH_IMAGE = (smooth, smooth_on_nothing, glass, masked)
