"""Scenes whose every position is known, and a plain client for the server."""

import http.client
import json
from urllib.parse import urlsplit

import numpy as np
from hypothesis import strategies as st

import phigs
from phigs import elements as el

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
TILE = el.Polygon([(-0.4, -0.4, 0), (0.4, -0.4, 0), (0.4, 0.4, 0), (-0.4, 0.4, 0)])


def posted(structures, *roots, size=(120, 120), **settings):
    workstation = phigs.Workstation(phigs.Store.from_structures(structures), size, **settings)
    workstation.hints = False
    for root in roots or list(structures)[:1]:
        workstation.post(root)
    return workstation


def tiles(left="red", **settings):
    """Tiles at x = -1, 0 and 1, seen squarely from 5 units away in a picture that is 4 units across."""
    structures = {
        "scene": [el.SetInteriorColor(left), el.ExecuteStructure("pair"), el.SetInteriorColor("blue"), TILE],
        "pair": [
            el.SetLocalTransform(phigs.translate(-1, 0)),
            el.ExecuteStructure("tile"),
            el.SetInteriorColor("lime"),
            el.SetLocalTransform(phigs.translate(1, 0)),
            el.ExecuteStructure("tile"),
        ],
        "tile": [TILE],
    }
    camera = phigs.Camera((0, 0, 5), field_of_view=0.7610127542, near=3, far=7)  # tan(0.3805) = 2 / 5
    return posted(structures, **{"camera": camera} | settings)


def sheet(kind, clipped, projection="parallel"):
    """A red box on the left and a green one on the right, each in a view of its own, over two kinds of caption."""
    views = {}
    for index, left, x in ((1, 0, 0), (2, 0.5, 40)):
        box, eye = (left, left + 0.5, 0.25, 0.75, 0, 1), (0, 0, 6) if projection == "perspective" else None
        mapping = phigs.view_mapping((-1.5, 1.5, -1.5, 1.5), box, projection, eye, 0, -3, 3)
        orientation = phigs.view_orientation((x, 0, 0), (0, 0, 1), (0, 1, 0))
        views[index] = phigs.View(orientation, mapping, box if clipped else (0, 1, 0, 1, 0, 1))
    views[3] = phigs.View(mapping=phigs.view_mapping((0, 2, 0, 2)))
    root = [el.SetViewRepresentation(*entry) for entry in views.items() if kind == "elements"]
    root += [el.SetCharacterHeight(0.1), el.Text((0.1, 0.05), "zero"), el.SetViewIndex(3), el.Text((0.2, 1.7), "own")]
    root += [
        el.SetViewIndex(1),
        el.SetInteriorColor("red"),
        phigs.shapes.box(),
        el.SetViewIndex(2),
        el.SetInteriorColor("lime"),
    ]
    root += [el.SetLocalTransform(phigs.translate(40, 0)), phigs.shapes.box()]
    return posted({"root": root}, views=views if kind == "table" else {})


def doubling(levels):
    structures = {level: [el.ExecuteStructure(level + 1)] * 2 for level in range(levels)}
    return posted(structures | {levels: [TILE]})


def chain(length):
    structures = {level: [el.ExecuteStructure(level + 1)] for level in range(length)}
    structures[0].insert(0, el.SetInteriorColor("red"))
    return posted(structures | {length: [TILE]}, camera=tiles().camera)


def instances(structures):
    """One of each, a little apart and in colors of their own."""
    count = len(structures)
    matrices = np.reshape([phigs.translate(0.2 * k, 0) for k in range(count)], (count, 4, 4))
    named = structures[0] if len(set(structures)) == 1 else structures
    return el.ExecuteInstances(named, matrices, ["lime", "red"][:count] if count else None)


@st.composite
def networks(draw):
    """A workstation on which some of up to five structures are posted. Every primitive is an object of its own."""
    names = [0, "0", "a", 2**63 - 1, ""][: draw(st.integers(1, 5))]
    shift = st.floats(0, 0.3).map(lambda x: el.SetLocalTransform(phigs.translate(x, x / 2), "pre"))
    square = st.floats(0.1, 0.9).map(lambda z: el.Polygon([(0, z / 2, z), (0.3, z / 2, z), (0.2, z, z)]))
    structures = {}
    for place, name in enumerate(names):
        calls = [st.sampled_from(names[place + 1 :]).map(el.ExecuteStructure)] * 2 if names[place + 1 :] else []
        if calls:
            several = st.lists(st.sampled_from(names[place + 1 :]), max_size=2)
            calls[0] = several.map(instances) | several.map(lambda each: instances(each[:1] * 2))
        element = st.one_of(*calls, square, shift, st.integers(1, 7).map(el.SetInteriorColor))
        structures[name] = draw(st.lists(element, max_size=6))
    roots = draw(st.lists(st.sampled_from(names), min_size=1, unique=True))
    return posted(structures, *roots, size=(24, 24))


def all_visits(workstation):
    return [visit for root, _ in workstation.postings for visit in phigs.trace(workstation.store, root)]


def fetch(viewer, path="", body=None, headers=(), *, token=True):
    """The status, headers and body of an answer. `path` is sent as it is written."""
    address = urlsplit(viewer.url)
    connection = http.client.HTTPConnection(address.netloc, timeout=120)
    try:
        target = (address.path if token else "/") + path
        connection.request("GET" if body is None else "POST", target, body, dict(headers))
        response = connection.getresponse()
        return response.status, response.headers, response.read()
    finally:
        connection.close()


def ask(viewer, name, **question):
    status, _, body = fetch(viewer, f"api/{name}", json.dumps({"revision": 1} | question))
    return status, body
