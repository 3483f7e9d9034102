import pickle
import warnings

import pytest

import phigs
from phigs import elements as el
from phigs.workstation import hints
from tests.scenes import rectangle, workstation

BALL = phigs.shapes.sphere(segments=8, rings=4)
AWAY = el.SetLocalTransform(phigs.translate(5, 0, 0))
CAMERA = phigs.Camera((0, 0, 3))
LAMP = phigs.Headlight("white")


def told(scene, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        scene.render(**options)
    assert all(each.category is phigs.PhigsWarning and each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


def posting(structure, scene):
    scene.unpost_all()
    if structure is not None:
        scene.post(structure)
    return scene


SLIPS = {
    "nothing is posted; try workstation.post('root')": lambda: posting(None, workstation(BALL)),
    "'Root' is posted, but has no elements; did you mean 'root'?": lambda: posting("Root", workstation(BALL)),
    "7 is executed by 'root', but has no elements": lambda: workstation(el.ExecuteStructure(7)),
    "'whel' is executed by 'root', but has no elements; did you mean 'wheel'?": lambda: workstation(
        BALL, el.ExecuteStructure("whel"), structures={"wheel": [BALL]}
    ),
    "light 2 is turned on, but is not defined": lambda: workstation(el.SetLightSourceState(on=2), BALL),
    "light 3 is turned on, but is not defined": lambda: workstation(
        el.SetLightSourceState(on=[1, 3]), BALL, lights={1: phigs.AmbientLight(0.5), 2: LAMP}
    ),
    "none is on; add el.SetLightSourceState(on=[4])": lambda: workstation(BALL, lights={4: LAMP}),
    "none is on; add el.SetLightSourceState(on=[5])": lambda: workstation(
        el.SetLightSourceRepresentation(5, LAMP), BALL
    ),
    "nothing is in view; the scene lies from (4.5, -0.5, -0.5) to (5.5, 0.5, 0.5)": lambda: workstation(AWAY, BALL),
    "nothing is in view; the scene lies from (-2,": lambda: workstation(phigs.shapes.box(4), background="transparent"),
    "nothing is in view": lambda: workstation(BALL, camera=phigs.Camera((0, 0, 3), (0, 0, 9))),
    "under a pixel wide": lambda: workstation(phigs.shapes.box(1e-4), camera=CAMERA),
    "the background's color, #ffffff": lambda: workstation(BALL, background="white", camera=CAMERA),
    "#000000; change the background, or let a light reach them": lambda: workstation(
        el.SetLightSourceState(on=1), rectangle(0.2, 0.8), lights={1: phigs.DirectionalLight("white", (0, 0, 1))}
    ),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_slip_is_named_once(words):
    scene = SLIPS[words]()
    (hint,) = told(scene)
    assert words in hint
    assert told(scene) == []


MEANT = {
    "an empty store": lambda: phigs.Workstation(phigs.Store(), (8, 8)),
    "no word of lights": lambda: workstation(BALL),
    "a placeholder": lambda: workstation(BALL, el.ExecuteStructure("slot 1"), structures={"slot 2": [BALL]}),
    "lights turned off": lambda: workstation(el.SetLightSourceState(off=1), BALL, lights={1: LAMP}),
    "a backdrop before the lights": lambda: workstation(BALL, el.SetLightSourceState(on=1), BALL, lights={1: LAMP}),
    "a spare light index": lambda: workstation(el.SetLightSourceState(on=[1, 2]), rectangle(0.5), lights={1: LAMP}),
    "lines, which no light shades": lambda: workstation(el.Polyline([(0, 0), (1, 1)]), lights={1: LAMP}),
    "one color all over": lambda: workstation(el.SetInteriorColor("red"), rectangle()),
    "all filtered out": lambda: workstation(el.AddNamesToSet("a"), BALL, invisibility_filter=phigs.Filter("a")),
    "culled": lambda: workstation(el.SetFaceCulling("front"), rectangle()),
    "clipped away": lambda: workstation(
        el.SetModelingClipVolume([((9, 0, 0), (1, 0, 0))]), el.SetModelingClipIndicator(True), BALL
    ),
    "hints turned off": lambda: pickle.loads(pickle.dumps(workstation(AWAY, BALL, hints=False).copy())),
}


@pytest.mark.parametrize("case", MEANT)
def test_a_program_that_means_it_is_left_alone(case):
    assert told(MEANT[case]()) == []


def test_a_frame_that_stops_early_may_be_empty():
    assert told(workstation(el.Label(1), AWAY, BALL), until=[("root", 1)]) == []


def test_mending_one_slip_brings_the_next_hint():
    scene = workstation(AWAY, BALL, lights={1: LAMP})
    assert "nothing is in view" in told(scene)[0]
    scene.look_at()
    assert "none is on" in told(scene)[0]


def test_later_frames_are_not_examined_and_the_first_stops_at_its_first_primitive(monkeypatch):
    traced, visits = [], hints.visits
    monkeypatch.setattr(hints, "visits", lambda *given: (traced.append(each) or each for each in visits(*given)))
    scene = workstation(el.SetLightSourceState(on=1), *[BALL] * 50, lights={1: LAMP}, camera=CAMERA)
    assert (told(scene), len(traced)) == ([], 2)
    scene.camera = CAMERA.pan(9, 0)  # an animation may well move everything out of view
    assert (told(scene), len(traced)) == ([], 2)


def test_a_misspelled_structure_is_named_when_its_twin_is_drawn_as_a_root():
    store = phigs.Store.from_structures({"car": [el.ExecuteStructure("weel"), BALL], "wheel": [BALL]})
    assert told(phigs.open_scene(store, size=(16, 16)).workstation) == [
        "structure 'weel' is executed by 'car', but has no elements; did you mean 'wheel'?"
    ]


def test_look_at_names_a_misspelled_posting():
    scene = posting("weel", workstation(structures={"wheel": [BALL]}))
    with pytest.raises(phigs.InvalidValueError, match="'weel' is posted, but has no elements; did you mean 'wheel'"):
        scene.look_at()


def test_the_advice_to_look_again_keeps_z_up():
    scene = workstation(AWAY, BALL, camera=phigs.Camera((0, -3, 0), up="z"))
    assert told(scene)[0].endswith("try workstation.look_at(up='z')")


def test_a_texture_or_data_that_cannot_show_is_explained_and_one_that_does_is_not():
    texture = el.SetTextureRepresentation(1, phigs.Texture([[[1.0, 0.0, 0.0]]])), el.SetTextureIndex(1)
    corners, mapping = [(0, 0), (1, 0), (1, 1), (0, 1)], phigs.DataMapping(["red", "blue"])
    plain, measured = rectangle(0, 0.5), rectangle(0, 0.5, data=[0, 0, 1, 1])
    assert "texture_coordinates" in told(workstation(*texture, plain))[0]
    assert told(workstation(*texture, plain, rectangle(0, 0.5, texture_coordinates=corners))) == []
    assert "SetDataMapping" in told(workstation(measured, *phigs.color_bar(mapping)))[0]
    assert told(workstation(el.SetDataMapping(mapping), measured, *phigs.color_bar(mapping))) == []
    assert told(workstation(measured)) == []
