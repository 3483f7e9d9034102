"""The binary form against its specification, round trips, and files from newer releases."""

import gc
import json
import pickle
import subprocess
import sys

import msgpack
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import phigs
from phigs import elements as el
from phigs.archive.values import defaults, identical
from tests.phigs.archive import tools as tools
from tests.phigs.archive.test_frozen import DATA, LIGHTS, SHEAR, TRIANGLE, frozen_scene
from tests.phigs.archive.tools import unpacked

numbers = st.floats(allow_nan=False, allow_infinity=False)
fractions = st.floats(0, 1) | st.just(-0.0)
identifiers = st.integers(-(2**63), 2**63 - 1) | st.text(max_size=4) | st.sampled_from([0, 1, "0", "1"])


@st.composite
def meshes(draw):
    count = draw(st.sampled_from([3, 5, 400]))
    width = draw(st.sampled_from([32, 64]))
    coordinates = st.floats(allow_nan=False, allow_infinity=False, width=width)
    vertices = draw(arrays.arrays(f"float{width}", (count, draw(st.integers(2, 3))), elements=coordinates))
    dtype = draw(st.sampled_from(["u1", "<i2", ">i4", "<u4", "<i8", "<u8"]))
    faces = draw(arrays.arrays(dtype, (draw(st.integers(0, 2)), 3), elements=st.integers(0, 2)))
    colors = draw(st.none() | arrays.arrays("u1", (count, 3)) | arrays.arrays("u2", count))
    return el.Mesh(vertices, faces, colors=colors)


elements = st.one_of(
    st.builds(el.Label, identifiers),
    st.builds(el.ApplicationData, st.binary() | st.text()),
    st.builds(el.SetInteriorColor, st.integers(0, 9) | st.tuples(fractions, fractions, fractions)),
    st.builds(el.SetSurfaceProperties, specular=fractions, transparency=fractions),
    st.builds(el.SetLineWidth, numbers),
    st.builds(el.AddNamesToSet, st.lists(identifiers, max_size=3)),
    st.builds(el.AnnotationText, st.tuples(numbers, numbers), st.text(), st.tuples(fractions, fractions)),
    st.builds(el.PolylineSet, st.lists(st.lists(st.tuples(numbers, numbers), min_size=2, max_size=3), max_size=3)),
    meshes(),
    st.sampled_from([e for held in frozen_scene().store.values() for e in held if type(e) is not el.ExecuteStructure]),
)


@st.composite
def networks(draw):
    structures = {}
    for name in draw(st.lists(identifiers, unique=True, max_size=4)):
        earlier = [st.builds(el.ExecuteStructure, st.sampled_from(list(structures)))] if structures else []
        structures[name] = draw(st.lists(st.one_of(elements, *earlier), max_size=5))
    return structures


@given(networks())
def test_save_then_load_is_the_identity_in_both_forms(tmp_path_factory, structures):
    folder = tmp_path_factory.getbasetemp()
    store = phigs.Store.from_structures(structures)
    for path in (folder / "a.phigs", folder / "a.json"):
        phigs.save(path, store)
        scene = phigs.load(path)
        assert scene == phigs.Scene(store)
        assert all(identical(scene.store[name][:], tuple(held)) for name, held in structures.items())
    phigs.convert(folder / "a.json", folder / "b.phigs")
    assert (folder / "b.phigs").read_bytes() == (folder / "a.phigs").read_bytes()


def test_the_bytes_depend_on_neither_order_nor_sharing(tmp_path):
    shared = el.Polygon(TRIANGLE)
    one = phigs.Store.from_structures({"b": [shared, shared], 2: [], "a": [shared], 10: []})
    other = phigs.Store.from_structures(
        {10: [], "a": [el.Polygon(np.asfortranarray(TRIANGLE))], 2: [], "b": [el.Polygon(TRIANGLE) for _ in range(2)]}
    )
    phigs.save(tmp_path / "one", one, phigs.Workstation(one, lights={1: LIGHTS[0], 0: LIGHTS[1]}))
    phigs.save(tmp_path / "other", other, phigs.Workstation(other, lights={0: LIGHTS[1], 1: LIGHTS[0]}))
    assert (tmp_path / "one").read_bytes() == (tmp_path / "other").read_bytes()
    assert list(phigs.load(tmp_path / "one").store) == [2, 10, "a", "b"]


def test_another_process_loads_without_numba_and_saves_the_same_bytes(tmp_path):
    program = "import phigs, sys; scene = phigs.load(sys.argv[1])"
    program += "; phigs.save(sys.argv[2], scene.store, scene.workstation); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", program, DATA / "version1.phigs", tmp_path / "again"], check=True)
    assert (tmp_path / "again").read_bytes() == (DATA / "version1.phigs").read_bytes()


def test_a_loaded_scene_draws_the_same_pixels_and_unknown_elements_draw_nothing(tmp_path):
    store = phigs.Store.from_structures({1: [el.SetLightSourceState([1]), el.Polygon(TRIANGLE)]})
    workstation = phigs.Workstation(
        store, (24, 16), "6090", direct_color=True, background="navy", lights={1: LIGHTS[1]}
    )
    workstation.post(1)
    expected = workstation.render().rgb
    assert len(np.unique(expected.reshape(-1, 3), axis=0)) == 2
    for name in ("a.phigs", "a.json"):
        phigs.save(tmp_path / name, store, workstation)
        assert np.array_equal(phigs.load(tmp_path / name).workstation.render().rgb, expected)
    (tmp_path / "a.json").write_text((tmp_path / "a.json").read_text().replace("Polygon", "Nurbs"))
    with pytest.warns(phigs.PhigsWarning, match="Nurbs"):
        assert (phigs.load(tmp_path / "a.json").workstation.render().rgb == expected[0, 0]).all()


def test_we_write_exactly_what_the_specification_says(tmp_path):
    cloud = np.arange(1024, dtype=np.float32).reshape(512, 2)  # 4,096 bytes: the smallest blob
    store = phigs.Store.from_structures(
        {
            "a": [el.ExecuteStructure(5), el.SetLocalTransform(SHEAR), el.SetSurfaceProperties(diffuse=0.5)],
            5: [el.Polymarker(cloud), el.Polymarker(cloud[1:])],
        }
    )
    workstation = phigs.Workstation(store, (8, 9), lights={1: phigs.Headlight("red")})
    workstation.post("a")
    phigs.save(tmp_path / "a", store, workstation)
    assert (tmp_path / "a").read_bytes() == tools.write(
        {
            5: [
                {"Polymarker": [{"array": ["float32", [512, 2], 0]}]},
                {"Polymarker": [tools.array(cloud[1:], "float32")]},
            ],
            "a": [
                {"ExecuteStructure": [5]},
                {"SetLocalTransform": [tools.array(SHEAR, "float64")]},
                {"SetSurfaceProperties": [1.0, 0.5]},
            ],
        },
        {"size": [8, 9], "postings": [["a", 0.5]], "lights": {"table": [[1, {"Headlight": ["red"]}]]}},
        {5: [cloud.astype("<f4").tobytes()]},
    )


def test_the_specifications_reader_finds_every_element():
    structures, workstation = tools.read(DATA / "version1.phigs")

    def construct(value):
        if isinstance(value, tuple):
            return (getattr(el, value[0], None) or getattr(phigs, value[0]))(*map(construct, value[1:]))
        return value

    assert frozen_scene().store == {name: [construct(e) for e in held] for name, held in structures.items()}
    assert [construct(light) for light in workstation["lights"].values()] == LIGHTS
    assert workstation["postings"] == [[1, 0.0], ["top", 0.25], ["primitives", 0.25]]


def test_a_plain_unpacker_reads_the_stream():
    with (DATA / "version1.phigs").open("rb") as file:
        marks = [part[0] for part in msgpack.Unpacker(file)]
    assert marks == ["PHIGS archive", *["PHIGS record"] * 7, "PHIGS end"]


def test_elements_that_are_only_equal_are_not_taken_for_each_other(tmp_path):
    (tmp_path / "a").write_bytes(tools.write({1: [{"SetLineWidth": [width]} for width in (0, -0.0, 0.0)]}))
    assert [repr(element.width) for element in phigs.load(tmp_path / "a").store[1]] == ["0.0", "-0.0", "0.0"]
    (tmp_path / "a").write_bytes(tools.write({1: [{"Label": [1]}, {"Label": [True]}]}))
    with pytest.raises(phigs.ArchiveError, match="element 2"):
        phigs.load(tmp_path / "a")


def test_loading_leaves_the_garbage_collector_as_it_was(tmp_path):
    for running, switch in ((False, gc.disable), (True, gc.enable)):
        switch()
        phigs.load(DATA / "version1.phigs")
        with pytest.raises(phigs.FileError):
            phigs.load(tmp_path / "missing")
        assert gc.isenabled() == running


def test_loaded_arrays_are_aligned_and_cannot_be_made_writable():
    for element in phigs.load(DATA / "version1.phigs").store["primitives"]:
        for array in (value for value in element._values() if isinstance(value, np.ndarray)):
            assert array.flags.aligned
            with pytest.raises(ValueError, match="WRITEABLE"):
                array.flags.writeable = True


class Label(el.Label):
    """A user's class, with the name of ours."""


class Lamp(phigs.AmbientLight):
    pass


@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
@pytest.mark.parametrize("element", [Label(1), el.SetLightSourceRepresentation(1, Lamp(1.0))])
def test_a_users_class_is_refused_and_the_old_file_stays(tmp_path, name, element):
    (tmp_path / name).write_text("old")
    with pytest.raises(
        phigs.InvalidValueError, match=r"structure 'a', element 2: \S+(Label|Lamp|Element) cannot be saved"
    ):
        phigs.save(tmp_path / name, phigs.Store.from_structures({"a": [el.Label(0), element]}))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_save_checks_its_arguments(tmp_path):
    store, workstation = unpacked(frozen_scene())
    for arguments, message in [
        ((store, tmp_path / "a"), "path must be"),
        ((tmp_path / "a", workstation), "store must be"),
        ((tmp_path / "a", store, store), "workstation must be"),
        ((tmp_path / "a", phigs.Store(), workstation), "belongs to another store"),
    ]:
        with pytest.raises(phigs.InvalidValueError, match=message):
            phigs.save(*arguments)


@pytest.mark.parametrize(
    ("element", "message"),
    [
        ({"AmbientLight": [0.5]}, "is not an element"),
        (7, "7 is not an element"),
        ({"SetLineWidth": [float("nan")]}, "width must be a finite number"),
        ({"SetLineWidth": []}, "lacks its field 'width'"),
        ({"Label": "x"}, "not a list"),
        ({"Mesh": [tools.array(TRIANGLE, "float64"), tools.array([[0, 1, 3]], "int32")]}, "indexes of the 3 vertices"),
        ({"Polymarker": [{"array": ["object", [1], bytes(8)]}]}, "bad array"),
        ({"Polymarker": [{"array": ["float64", [2**40, 3], bytes(24)]}]}, "bad array"),
        ({"Polymarker": [{"array": ["float64", [1, 3], bytes(32)]}]}, "bad array"),
        ({"Polymarker": [{"array": ["float64", [10**6, 0], b""]}]}, "an empty array"),
        ({"Polymarker": [{"array": ["float64", [1, 3], None]}]}, "bad array"),
        ({"Polymarker": [{"array": ["float64", [1, 3], 0]}]}, "bad array"),
        ({"ApplicationData": [msgpack.ExtType(1, b"x")]}, "malformed"),
    ],
)
def test_loading_checks_every_element_and_says_where(tmp_path, element, message):
    (tmp_path / "a").write_bytes(tools.write({"part": [{"Label": [1]}, element]}))
    with pytest.raises(phigs.ArchiveError, match=f"is damaged: structure 'part', element 2: .*{message}"):
        phigs.load(tmp_path / "a")


@pytest.mark.parametrize("name", ["Element", "Primitive", "Settings", "Store", "Lamp", "os.system"])
def test_only_concrete_types_of_ours_are_constructed(tmp_path, name):
    (tmp_path / "a").write_bytes(tools.write({1: [{name: []}]}))
    with pytest.warns(phigs.PhigsWarning, match=name):
        assert type(phigs.load(tmp_path / "a").store[1][0]).__name__ == "Unknown"


def test_an_index_that_disagrees_with_the_records_is_damage(tmp_path):
    records = [tools.record(["structure", name, [{"ExecuteStructure": [3 - name]}]]) for name in (1, 2)]
    for calls, message in [
        ({1: [], 2: [(1, 1)]}, "disagrees with the index"),
        ({2: [(1, 9)], 1: [(1, 2)]}, "disagrees with the index"),
        ({1: [(1, 2)], 2: [(1, 1)]}, "cycle 1 -> 2 -> 1"),
    ]:
        (tmp_path / "a").write_bytes(tools.assemble(records, calls))
        with pytest.raises(phigs.ArchiveError, match=message):
            phigs.load(tmp_path / "a")


NEWER = {
    "a": [
        {"Label": [1]},
        {"Nurbs": [3, -0.0, 1.0, 2**64 - 1, "é", b"\xff", None, [True, []], {"array": ["uint8", [4096], 0]}]},
        {"Nurbs": [{"table": [["a", {"Knot": []}]]}, tools.array([np.nan], "float32"), tools.array([], "int8")]},
        {"SetLightSourceRepresentation": [1, {"AreaLight": [[1.0, 1.0, 1.0], tools.array([0.1], "float64")]}]},
        {"SetLightSourceRepresentation": [1, {"AmbientLight": ["red", "extra"]}]},
        {"Polygon": [tools.array(TRIANGLE, "float64"), *defaults(el.Polygon)[1:], "extra"]},
        {"ExecuteStructure": ["b", "extra"]},
    ]
}
NEWER_SETTINGS = {
    "size": [8, 8],
    "postings": [["a", 0.5]],
    "gamma": [2.2, tools.array([1], "int16")],
    "camera": {"FisheyeCamera": [1.0]},
    "lights": {"table": [[1, {"AmbientLight": ["red"]}], [2, {"AreaLight": []}]]},
    "initial_attributes": [{"SetFog": [1]}, {"SetLineWidth": [2.0]}],
}


@pytest.fixture
def newer(tmp_path):
    path = tmp_path / "newer.phigs"
    path.write_bytes(tools.write(NEWER, NEWER_SETTINGS, {"a": [bytes(range(256)) * 16]}))
    return path


def test_what_a_newer_release_wrote_survives_both_forms_byte_for_byte(newer, tmp_path):
    with pytest.warns(phigs.PhigsWarning) as caught:
        scene = phigs.load(newer)
    of_elements, of_settings = (str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}
    assert "'Nurbs' in structure 'a', element 2" in of_elements
    assert "6 elements are kept, and draw nothing" in of_elements
    assert all(word in of_settings for word in ("'gamma'", "FisheyeCamera", "AreaLight", "SetFog"))

    store, workstation = unpacked(pickle.loads(pickle.dumps(scene)))
    phigs.save(tmp_path / "a.json", store, workstation.copy())
    json.loads((tmp_path / "a.json").read_text("utf-8"), parse_constant=pytest.fail)
    with pytest.warns(phigs.PhigsWarning):
        phigs.save(tmp_path / "again.phigs", *unpacked(phigs.load(tmp_path / "a.json")))
    assert (tmp_path / "again.phigs").read_bytes() == newer.read_bytes()


@pytest.mark.filterwarnings("ignore::phigs.PhigsWarning")
def test_unknown_elements_do_nothing_and_known_settings_still_work(newer):
    store, workstation = unpacked(phigs.load(newer))
    visits = list(phigs.trace(store, "a"))
    assert list(store) == ["a"]
    assert [visit.state for visit in visits] == [visits[0].state] * 7
    assert phigs.bounds(store, "a") is None
    assert dict(workstation.lights) == {1: phigs.AmbientLight("red")}
    assert (workstation.camera, workstation.initial_attributes) == (None, (el.SetLineWidth(2),))


def test_changing_a_setting_keeps_unknown_entries_or_says_what_is_lost(newer):
    with pytest.warns(phigs.PhigsWarning):
        store, workstation = unpacked(phigs.load(newer))
    workstation.lights[3] = phigs.AmbientLight("blue")
    workstation.initial_attributes = []
    with pytest.warns(phigs.PhigsWarning, match="initial_attributes has been changed"):
        phigs.save(newer, store, workstation)
    _, stored = tools.read(newer)
    assert stored["lights"] == {1: ("AmbientLight", "red"), 2: ("AreaLight",), 3: ("AmbientLight", "blue")}
    assert stored["camera"] == ("FisheyeCamera", 1.0)
    assert "initial_attributes" not in stored


def test_fields_that_an_older_release_kept_by_name_are_understood(tmp_path):
    named = {"named": [["colors", [1, 0, 0]], ["points", TRIANGLE]]}
    (tmp_path / "a").write_bytes(tools.write({1: [{"Polygon": [named]}]}))
    assert phigs.load(tmp_path / "a").store[1] == [el.Polygon(TRIANGLE, colors=[1, 0, 0])]


def test_a_chain_of_100_000_archives(tmp_path):
    depth = 100_000
    phigs.save(tmp_path / "a", phigs.Store.from_structures({n: [el.ExecuteStructure(n + 1)] for n in range(depth)}))
    store = phigs.load(tmp_path / "a").store
    assert (len(store), store[depth - 1], store[depth]) == (depth + 1, [el.ExecuteStructure(depth)], [])


def test_forty_doublings_are_saved_compared_and_listed(tmp_path):
    store = phigs.Store.from_structures({n: [el.ExecuteStructure(n + 1)] * 2 for n in range(40)})
    phigs.save(tmp_path / "a", store)
    archive = phigs.Archive(tmp_path / "a")
    assert phigs.diff(tmp_path / "a", store) == []
    assert len(next(archive.paths_to_descendants(0))) == len(archive.retrieve(phigs.Store(), 0, networks=True)) == 41
