"""However a scene is edited, the cached picture is that of a fresh start, and an edit costs what it changes."""

import itertools

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import phigs
from phigs import elements as el
from tests.interruptions import at_every_point
from tests.scenes import rectangle, workstation
from tests.traversal.drawing import examples
from traversal.drawing import batches, command_cursor, fragments, recorder, segment_builder

COUNT = 6
structures = st.integers(0, COUNT - 1)
START = [el.SetLightSourceState([1]), el.SetModelingClipIndicator(True), el.SetViewIndex(1), el.SetDepthCueIndex(1)]
START += [el.SetTextureIndex(1), el.SetDataMappingIndex(1)]
ALIKE = {
    **dict.fromkeys([el.SetLocalTransform, el.SetGlobalTransform], ("matrix", examples.matrices)),
    **dict.fromkeys([el.SetInteriorColor, el.SetLineColor, el.SetMarkerColor], ("color", examples.colors)),
    el.SetLightSourceRepresentation: ("light", examples.lights),
    el.SetViewRepresentation: ("view", examples.views),
    el.SetDepthCueRepresentation: ("depth_cue", examples.cues),
    el.SetTextureRepresentation: ("texture", examples.textures),
    el.SetDataMappingRepresentation: ("mapping", examples.mappings),
    el.SetColorRepresentation: ("color", examples.direct),
}
SETTINGS = {
    "lights": st.dictionaries(examples.indexes, examples.lights),
    "views": st.dictionaries(examples.indexes, examples.views),
    "depth_cues": st.dictionaries(examples.indexes, examples.cues),
    "colors": st.dictionaries(st.integers(1, 4), examples.direct),
    "interior_bundles": st.dictionaries(examples.indexes, st.builds(phigs.InteriorBundle, color=examples.direct)),
    "textures": st.dictionaries(examples.indexes, examples.textures),
    "data_mappings": st.dictionaries(examples.indexes, examples.mappings),
    "background": examples.direct,
    "highlight_color": examples.direct,
    "invisibility_filter": examples.filters,
    "highlighting_filter": examples.filters,
    "hidden_surface_mode": st.sampled_from(["z-buffer", "hidden-line"]),
    "initial_attributes": st.lists(examples.color_elements | st.builds(el.AddNamesToSet, examples.names), max_size=2),
}


def elements_for(structure):
    return examples.elements(list(range(structure + 1, COUNT)))


def described(frame):
    """All that a frame says, as plain data."""
    picks = [frame.pick(x, y, aperture=4) for x in (8, 20) for y in (12, 24)]
    return frame.rgb.tobytes(), frame.depth.tobytes(), frame.primitive_map.tobytes(), frame.primitives, picks


def drawn_plainly(scene, until=None):
    """With no cache, no part recorded in its parent, no placeholder for an entry, and nothing merged or packed."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recorder, "PART", -1)
        patch.setattr(fragments, "SEGMENT", 1000)
        patch.setattr(command_cursor, "_GENERATIONS", 0)
        patch.setattr(batches, "merge_key", lambda shape: None)
        return scene.render(until=until, cache=False, threads=1)


class Editing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.patch, self.frames = pytest.MonkeyPatch(), []

    @initialize(data=st.data(), segment=st.sampled_from([2, 5, 128]), device=st.sampled_from(["truecolor", "indexed"]))
    def build(self, data, segment, device):
        self.patch.setattr(fragments, "SEGMENT", segment)
        self.patch.setattr(segment_builder, "_LEAST_PAINTED", 2)
        network = {k: data.draw(examples.some(elements_for(k), 2, 5)) for k in range(COUNT)}
        network[0] = [*START, *network[0], *map(el.ExecuteStructure, (1, 2, 3))]
        self.store = phigs.Store.from_structures(network)
        self.scene = phigs.Workstation(self.store, (32, 32), device, hints=False)
        self.scene.post(0)

    def edit(self, data, structure, change):
        with self.store.transaction(), self.store.open(structure) as editor:
            editor.pointer = data.draw(st.integers(0, len(self.store[structure])))
            change(editor)

    @rule(data=st.data(), structure=structures, mode=st.sampled_from(["insert", "replace"]))
    def put(self, data, structure, mode):
        self.edit(data, structure, lambda editor: getattr(editor, mode)(data.draw(elements_for(structure))))

    @rule(data=st.data(), structure=structures, pairs=examples.some(st.tuples(examples.colors, examples.small), 2, 4))
    def put_colored_primitives(self, data, structure, pairs):
        kinds = {el.Polygon: el.SetInteriorColor, el.Polyline: el.SetLineColor, el.Polymarker: el.SetMarkerColor}
        run = [each for color, primitive in pairs for each in (kinds[type(primitive)](color), primitive)]
        self.edit(data, structure, lambda editor: editor.insert(*run))

    @rule(data=st.data(), structure=structures)
    def delete(self, data, structure):
        self.edit(data, structure, phigs.Editor.delete)

    @rule(data=st.data())
    def change_values(self, data):
        for structure in list(self.store):
            for position, element in enumerate(self.store[structure][:], 1):
                if type(element) in ALIKE and data.draw(st.booleans()):
                    name, values = ALIKE[type(element)]
                    with self.store.open(structure) as editor:
                        editor.pointer = position
                        editor.replace(element.replace(**{name: data.draw(values)}))

    @rule(structure=st.integers(1, COUNT - 1))
    def delete_structure(self, structure):
        self.store.delete(structure)
        self.store.open(structure).close()

    @precondition(lambda self: self.store.can_undo)
    @rule()
    def undo(self):
        self.store.undo()

    @rule(structure=st.integers(1, 3), posted=st.booleans())
    def post(self, structure, posted):
        (self.scene.post if posted else self.scene.unpost)(structure)

    @rule(data=st.data(), name=st.sampled_from(sorted(SETTINGS)))
    def change_setting(self, data, name):
        setattr(self.scene, name, data.draw(SETTINGS[name]))

    @rule(data=st.data())
    def draw_until(self, data):
        """It borrows from the recording, and must leave that as it was."""
        paths = [visit.path for visit in itertools.islice(phigs.trace(self.scene), 50)]
        if paths and self.scene.device == "truecolor":
            path = data.draw(st.sampled_from(paths))
            self.frames.append((self.scene.render(until=path), described(drawn_plainly(self.scene, path))))

    @invariant()
    def the_picture_is_that_of_a_fresh_start(self):
        try:
            expected = drawn_plainly(self.scene)
        except phigs.PhigsError:  # an index that is lit, and in no ramp
            with pytest.raises(phigs.PhigsError, match="in no ramp"):
                self.scene.render()
        else:
            self.frames.append((self.scene.render(), described(expected)))

    def teardown(self):
        """Only now is each frame asked anything, long after its scene has moved on."""
        self.patch.undo()
        for frame, expected in self.frames:
            assert described(frame) == expected


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=40, stateful_step_count=12)


def assembly():
    head = [
        *(el.Label("light"), el.SetLightSourceRepresentation(1, phigs.AmbientLight("white"))),
        *(el.Label("switch"), el.SetLightSourceState([1])),
        *(el.Label("view"), el.SetViewRepresentation(1, phigs.View()), el.SetViewIndex(1)),
        *(el.Label("entry"), el.SetColorRepresentation(5, "gray"), el.SetDepthCueIndex(1)),
        *(el.Label("place"), el.SetLocalTransform(np.eye(4)), el.Label("color"), el.SetInteriorColor(5)),
    ]
    parts = {
        k: [
            *(el.AddNamesToSet([k]), el.Label("place"), el.SetLocalTransform(phigs.translate(k / 300, 0))),
            *(
                el.ExecuteStructure("stripe"),
                el.Label("color"),
                el.SetInteriorColor(2 + k % 2),
                rectangle(0, 0.1, 0, 0.5),
            ),
        ]
        for k in range(300)
    }
    stripe = [el.Label("place"), el.SetLocalTransform(np.eye(4)), rectangle(0, 0.1, 0.5, 0.8)]
    return workstation(*head, *map(el.ExecuteStructure, parts), structures=parts | {"stripe": stripe})


def replacing(structure, label, element):
    return lambda scene: scene.store.replace_after(structure, label, element)


def assigning(name, value):
    return lambda scene: setattr(scene, name, value)


UP = el.SetLocalTransform(phigs.translate(0.5, 0.1, 0.1))
SEGMENT_OF_PARTS = 8 * fragments.SEGMENT


@pytest.mark.parametrize(
    ("edit", "most_visits"),
    [
        (replacing(150, "place", UP), 0),
        (replacing(295, "color", el.SetInteriorColor("gold")), 0),
        (replacing("root", "place", UP), 0),
        (replacing("root", "color", el.SetInteriorColor("gold")), 0),
        (replacing("stripe", "place", UP), 3),
        (assigning("background", "navy"), 0),
        (assigning("colors", {2: "gold"}), 0),
        (assigning("depth_cues", {1: phigs.DepthCue()}), 0),
        (assigning("invisibility_filter", phigs.Filter(exclude=[7])), 0),
        (assigning("highlighting_filter", phigs.Filter([295])), 0),
        (assigning("initial_attributes", [el.SetLineColor("red"), el.AddNamesToSet("all")]), None),
        (replacing("root", "light", el.SetLightSourceRepresentation(1, phigs.AmbientLight("red"))), SEGMENT_OF_PARTS),
        (replacing("root", "view", el.SetViewRepresentation(1, phigs.View(UP.matrix))), SEGMENT_OF_PARTS),
        (replacing("root", "entry", el.SetColorRepresentation(5, "gold")), SEGMENT_OF_PARTS),
        (replacing("root", "switch", el.SetLightSourceState([2])), SEGMENT_OF_PARTS),
    ],
)
def test_an_edit_walks_no_more_than_it_must(edit, most_visits, walked):
    scene = assembly()
    scene.hints, scene.lights[2] = False, phigs.AmbientLight("blue")
    before = scene.render()
    edit(scene)
    walked.clear()
    after = scene.render()
    assert len(walked) <= (most_visits or 0)
    assert np.array_equal(after.rgb, before.rgb) == (most_visits is None)
    assert described(after) == described(drawn_plainly(scene))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_the_picture_after_an_interrupted_render_is_right():
    def prepare():
        leaf = [el.Label("c"), el.SetInteriorColor("red"), rectangle(0, 0.5)]
        part = [el.Label("c"), el.SetInteriorColor("red"), rectangle(0.5, 0.75), el.ExecuteStructure("leaf")]
        calls = el.ExecuteStructure("part"), el.ExecuteStructure("leaf")
        light = el.Label("l"), el.SetLightSourceRepresentation(1, phigs.AmbientLight("red")), el.SetLightSourceState(1)
        scene = workstation(*light, *calls, structures={"leaf": leaf, "part": part}, size=(4, 4), hints=False)
        scene.render()
        scene.store.replace_after("leaf", "c", el.SetInteriorColor("blue"))
        scene.store.replace_after("part", "c", el.SetInteriorColor("lime"))
        scene.store.replace_after("root", "l", el.SetLightSourceRepresentation(1, phigs.AmbientLight("white")))
        scene.background = "white"
        return scene

    for scene, where in at_every_point(prepare, phigs.Workstation.render, kinds=("call",)):
        assert scene.render().rgb[0].tolist() == [[0, 0, 255], [0, 0, 255], [0, 255, 0], [255, 255, 255]], where
