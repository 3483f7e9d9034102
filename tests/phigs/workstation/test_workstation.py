import io
import pickle

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el
from tests.scenes import center, draw, rectangle, workstation
from traversal.values.frozen_table import Table


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"size": (0, 5)}, "Workstation: size must be at least 1"),
        ({"device": "vga"}, "device must be one of 'truecolor'"),
        ({"device": "5080", "depth": 8}, "depth of '5080'"),
        ({"backdrop": "red"}, "no setting 'backdrop'"),
        ({"viewport": (0, 600, 0, 10)}, "outside the raster"),
        ({"views": {0: phigs.View()}}, "entry 0 cannot be changed"),
        ({"lights": {1: "red"}}, "of type AmbientLight or"),
        ({"lights": [phigs.AmbientLight(1.0)]}, "lights must be a mapping"),
        ({"initial_attributes": [rectangle()]}, "attribute elements"),
    ],
)
def test_a_bad_setting_is_refused(settings, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        phigs.Workstation(phigs.Store(), **settings)


def test_a_raster_past_the_limit_is_refused():
    with pytest.raises(phigs.LimitError, match="16384"):
        phigs.Workstation(phigs.Store(), size=(10**6, 10**6))


def test_a_table_is_a_mapping_that_a_failed_change_leaves_alone():
    scene, lamp = workstation(), phigs.AmbientLight("red")
    scene.lights[2] = lamp
    with pytest.raises(phigs.InvalidValueError):
        scene.lights.update({3: lamp, 4: None})
    with pytest.raises(phigs.InvalidValueError):
        scene.lights = {3: lamp, -1: lamp}
    assert scene.lights == {2: lamp}
    del scene.lights[2]
    assert scene.lights.get(2) is None
    with pytest.raises(phigs.PhigsError, match="lights has no entry 2"):
        scene.lights[2]


def test_a_misspelled_setting_is_not_silently_kept():
    with pytest.raises(AttributeError):
        workstation().anti_alias = True


def test_a_copy_is_independent_and_may_change_device_and_size():
    scene = workstation(el.SetInteriorColor("red"), rectangle(), viewport=(0, 16, 0, 32))
    twin = scene.copy(device="6090", direct_color=True, size=(64, 16))
    twin.background = "blue"
    assert (twin.device, twin.viewport, twin.postings) == ("6090", (0, 32, 0, 16), (("root", 0.5),))
    assert twin.render().pixels[8, [16, 60]].tolist() == [0b111_000_00, 0b000_000_11]
    assert (scene.device, scene.background) == ("truecolor", 0)


def test_a_workstation_pickles_with_its_store():
    scene = pickle.loads(pickle.dumps(workstation(el.SetInteriorColor(9), rectangle(), colors={9: "blue"})))
    assert center(scene.render()) == (0, 0, 255)


def test_look_at_leaves_out_what_is_invisible_and_can_look_straight_down():
    elements = rectangle(z=0), el.AddNamesToSet("spare"), rectangle(100, 101)
    camera = workstation(*elements, invisibility_filter=phigs.Filter("spare")).look_at(direction=(0, -1, 0))
    assert (camera.target, camera.up) == ((0.5, 0.5, 0), (0, 0, -1))


def test_a_filter_with_no_include_accepts_all_but_what_it_excludes():
    assert [phigs.Filter(exclude="x").accepts(names) for names in (set(), {"a"}, {"a", "x"})] == [True, True, False]
    assert not phigs.Filter(include=()).accepts({"a"})


@pytest.mark.parametrize(("background", "edge"), [("white", 0), (1, 0), ("navy", 255)])
def test_hidden_lines_stand_out_from_the_background(background, edge):
    frame = draw(rectangle(4.5 / 32, 2, -1, 2), hidden_surface_mode="hidden-line", background=background)
    assert np.asarray(frame)[16, 4].tolist() == [edge] * 3


@pytest.mark.parametrize("name", ["rgb", "pixels", "alpha", "depth", "world_depth", "primitive_map"])
def test_the_arrays_of_a_frame_are_read_only(name):
    with pytest.raises(ValueError, match="read-only"):
        getattr(draw(rectangle(), background=None), name)[:] = 0


def test_a_workstation_given_for_a_store_is_refused():
    with pytest.raises(phigs.InvalidValueError, match="the store must be of type Store"):
        phigs.bounds(workstation(), "root")


def test_looking_at_nothing_says_so():
    with pytest.raises(phigs.InvalidValueError, match="nothing to look at"):
        workstation(el.Label(1)).look_at()


def test_a_transparent_background_is_saved_in_a_png(tmp_path):
    frame = draw(el.SetInteriorColor("red"), rectangle(0, 16.5 / 32), background=None, antialias=True)
    frame.save(tmp_path / "a.PNG")
    row = np.asarray(Image.open(tmp_path / "a.PNG"))[9].tolist()
    assert [row[15], row[16], row[17][3]] == [[255, 0, 0, 255], [255, 0, 0, 128], 0]


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.txt", "cannot tell an image format"), ("a.jpg", "transparent"), ("no/a.png", "no such file")],
)
def test_a_picture_that_cannot_be_saved_says_why_and_leaves_nothing(tmp_path, name, message):
    with pytest.raises(phigs.PhigsError, match=message):
        draw(background=None).save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_frame_and_a_workstation_show_as_pictures_in_a_notebook():
    scene = workstation(el.SetInteriorColor("red"), rectangle())
    for shown in (scene, scene.render()):
        assert Image.open(io.BytesIO(shown._repr_png_())).getpixel((5, 5)) == (255, 0, 0)


@pytest.mark.parametrize(
    ("given", "kept"),
    [("Transparent", None), ((1, 1, 1, 0), None), (np.array([1, 0, 0, 1]), (1, 0, 0)), ("red", "red")],
)
def test_a_background_may_be_transparent_by_name_or_by_alpha(given, kept):
    assert workstation(background=given).background == kept


def test_a_background_that_is_partly_transparent_is_refused():
    with pytest.raises(phigs.InvalidValueError, match="opaque or wholly transparent"):
        workstation(background=(1, 1, 1, 0.5))


@pytest.mark.parametrize(("table", "entry"), [("lights", phigs.AmbientLight(1.0)), ("colors", (0, 0.5, 1))])
def test_entries_are_set_read_and_deleted_without_going_through_the_table(monkeypatch, table, entry):
    def entries_copied(count):
        copied, make, scene = [], Table.__init__, workstation()
        with monkeypatch.context() as patch:
            patch.setattr(Table, "__init__", lambda self, *given: make(self, *given) or copied.append(len(self)))
            for index in range(10, 10 + count):
                getattr(scene, table)[index] = entry
                assert getattr(scene, table)[index] == entry
            for index in range(11, 10 + count):
                del getattr(scene, table)[index]
            assert dict(getattr(scene._snapshot(), table)) == {10: entry}
        return sum(copied)

    assert 0 < entries_copied(200) <= 11 * entries_copied(20)


def test_an_entry_that_the_device_lacks_is_refused_at_once():
    scene = workstation(device="gddm")
    with pytest.raises(phigs.InvalidValueError, match="past the"):
        scene.colors[10**6] = "red"
    assert 10**6 not in scene.colors
