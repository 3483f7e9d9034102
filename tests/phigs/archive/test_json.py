"""The JSON form: lossless, readable, and safe to edit by hand."""

import json

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.archive.values import identical
from tests.phigs.archive import tools as tools
from tests.phigs.archive.test_frozen import DATA, TRIANGLE
from tests.phigs.archive.tools import unpacked


def document(*elements, top=""):
    lines = ",\n".join(['{"Label": {"label": "},{\\"["}}', *elements])
    return (
        f'{{"format": "PHIGS archive", "version": 1, {top} "structures": [\n'
        f'{{"id": 1, "elements": []}}, {{"id": "café €", "elements": [\n{lines}\n]}}]}}'
    )


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", name="a.json"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return phigs.load(tmp_path / name)

    return load


def lines_of(tmp_path, elements):
    phigs.save(tmp_path / "a.json", phigs.Store.from_structures({1: elements}))
    assert identical(phigs.load(tmp_path / "a.json").store[1][:], tuple(elements))
    return [line.strip().rstrip(",") for line in (tmp_path / "a.json").read_text("utf-8").splitlines()[5:-3]]


def test_there_and_back_gives_the_same_bytes(tmp_path):
    phigs.convert(DATA / "version1.phigs", tmp_path / "a.JSON")
    phigs.convert(tmp_path / "a.JSON", tmp_path / "a.phigs")
    assert json.loads((tmp_path / "a.JSON").read_bytes(), parse_constant=pytest.fail)["version"] == 1
    assert (tmp_path / "a.phigs").read_bytes() == (DATA / "version1.phigs").read_bytes()


def test_a_partial_network_stays_partial(tmp_path):
    data = tools.write({"car": [{"ExecuteStructure": ["wheel"]}]}, {"postings": [["boat", 0.5]]})
    (tmp_path / "a").write_bytes(data)
    phigs.convert(tmp_path / "a", tmp_path / "a.json")
    phigs.convert(tmp_path / "a.json", tmp_path / "b.phigs")
    assert (tmp_path / "b.phigs").read_bytes() == data


def test_an_element_is_a_line_with_named_fields_and_no_defaults(tmp_path):
    elements = [
        el.Label("é"),
        el.SetSurfaceProperties(diffuse=0.5, specular=-0.0),
        el.Mesh(np.float32(TRIANGLE)[:, :2], [(0, 1, 2)]),
        el.RestoreModelingClipVolume(),
    ]
    assert lines_of(tmp_path, elements) == [
        '{"Label": {"label": "é"}}',
        '{"SetSurfaceProperties": {"diffuse": 0.5, "specular": -0.0}}',
        '{"Mesh": {"vertices": {"array": {"dtype": "float32", "values": [[0.1, 0.1], [0.9, 0.1], [0.5, 0.9]]}},'
        ' "faces": [[0, 1, 2]]}}',
        '{"RestoreModelingClipVolume": {}}',
    ]


def test_moving_one_vertex_of_a_mesh_changes_one_short_line(tmp_path):
    points = np.arange(600.0).reshape(200, 3)
    before = lines_of(tmp_path, [el.Mesh(points, [(0, 1, 2)])])
    points[7, 1] = 0.5
    after = lines_of(tmp_path, [el.Mesh(points, [(0, 1, 2)])])
    assert [new for old, new in zip(before, after, strict=True) if old != new] == ["[21.0, 0.5, 23.0]"]


def test_single_precision_that_is_awkward_in_decimal(tmp_path):
    awkward = np.array([[0x15AE43FD, 0x7F7FFFFF, 1], [0x80000000, 0x00800000, 0x3DCCCCCD]], np.uint32).view(np.float32)
    assert '"values"' in lines_of(tmp_path, [el.Polymarker(awkward)])[0]


def test_the_specifications_example(load):
    store, workstation = unpacked(load(tools.example("json")))
    assert store["tile"] == [
        el.SetInteriorColor("teal"),
        el.Polygon(np.array(TRIANGLE)[:, :2]),
        el.Polymarker(np.float32([[0.1, 0.2]])),
        el.ApplicationData(b"\x00\xff"),
    ]
    assert (workstation.lights[1], workstation.postings) == (phigs.AmbientLight(0.5), (("tile", 0.5),))


def test_what_is_written_by_hand_means_what_it_would_in_python(load):
    text = document(
        '{"Polygon": {"colors": ["red", "lime", "blue"], "points": [[0, 0], [1, 0], [0, 1]]}}',
        '{"SetShading": ["FLAT"]}',
        top='"workstation": {"size": [20, 10], "lights": [[2, {"Headlight": [1.0]}]]},',
    )
    store, workstation = unpacked(load(text))
    assert store["café €"][1:] == (
        el.Polygon([(0, 0), (1, 0), (0, 1)], colors=["red", "lime", "blue"]),
        el.SetShading("flat"),
    )
    assert (workstation.size, workstation.lights[2]) == ((20, 10), phigs.Headlight(1.0))


def test_another_tool_may_sort_and_indent_it(load):
    text = json.dumps(json.loads((DATA / "version1.json").read_bytes()), sort_keys=True, indent=1)
    assert phigs.diff(load(text), DATA / "version1.phigs") == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("ending", "name"), [("\r\n", "A.JSON"), ("\r", "renamed.phigs")])
def test_any_encoding_line_ending_or_name(load, encoding, ending, name):
    assert list(load(f"\n{document()}".replace("\n", ending), encoding, name).store) == [1, "café €"]


def test_a_binary_archive_with_a_json_name_still_opens(tmp_path):
    (tmp_path / "a.json").write_bytes(tools.write({1: []}))
    assert list(phigs.load(tmp_path / "a.json").store) == [1]


def test_names_like_our_own_marks_are_only_text(tmp_path):
    lines_of(tmp_path, [el.Label('PHIGS record "id": \u2028\r\ufeff\x1a'), el.ApplicationData(tools.write({}))])


@pytest.mark.parametrize(
    ("element", "message"),
    [
        ('{"SetLineWidth": {"width": "wide"}}', "SetLineWidth: width must be a finite number, not 'wide'"),
        ('{"SetLineWidth": {"width": NaN}}', "width must be a finite number"),
        ('{"SetLineWidth": {"widht": 2}}', "lacks its field 'width', and has 'widht'"),
        ('{"SetLineWidth": {"width": 2, "width": 3}}', "'width' is given twice"),
        ('{"SetLineWidth": 2}', "an object or a list of the fields"),
        ('{"type": "Label", "label": 1}', "must have one member"),
        (f'{{"Label": [{"9" * 5000}]}}', "label must be an integer or a string"),
        ('{"Label": ["\\ud800"]}', "valid Unicode"),
        ('{"Polygon": {"points": [[0, 0], [1], [0, 1]]}}', "points must be a rectangular array"),
        ('{"Polymarker": [{"array": {"dtype": "uint8", "values": [[1, 256]]}}]}', "that uint8 can hold"),
        ('{"Polymarker": [{"array": {"dtype": "int32", "values": [[1, 1.5]]}}]}', "that int32 can hold"),
        ('{"Polymarker": [{"array": {"dtype": "float32", "values": [[1, 1e99]]}}]}', "that float32 can hold"),
        ('{"ApplicationData": [{"bytes": "?"}]}', "base64"),
        ('{"AmbientLight": [1.0]}', "is not an element"),
        ('"Label"', "is not an element"),
        ('{"Label": {"label": 1,}}', "line 4, column 2[23]"),
        ('{"Label": {"label": 1}} {"Label": {"label": 2}}', "line 4, column 25: expecting ','"),
        ('{"Label": {"label": "open}}', "line 4"),
    ],
    ids=lambda text: text[:30],
)
def test_an_error_names_the_structure_and_the_element(load, element, message):
    with pytest.raises(phigs.ArchiveError, match=rf"a\.json is damaged: structure 'café €', element 2[:,] .*{message}"):
        load(document(element))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document().replace('"id": 1', '"id": "café €"'), "structure 'café €' is given twice"),
        (document().replace('"id": 1', '"id": 1.5'), 'item 1 of "structures": "id" must be'),
        (document().replace('"elements": []', '"element": []'), "structure 1: 'element' is not one of"),
        (document('{"ExecuteStructure": ["café €"]}'), "would execute itself"),
        (document(top='"workstations": {},'), "the top level: 'workstations' is not one of"),
        (document(top='"workstation": {"size": [0, 1]},'), "the workstation: .*size must be at least 1"),
        (document(top='"workstation": {"size" [1, 1]},'), "the workstation, line 1"),
        (document(top='"workstation": {"colors": {"table": [[1, [0, 0, 0]], [1, [1, 1, 1]]]}},'), "colors: .*differ"),
        (document()[:-2], "cut short"),
        (document("[" * 100_000), "nested too deeply"),
    ],
    ids=lambda text: text[-20:],
)
def test_other_errors_say_where(load, text, message):
    with pytest.raises(phigs.ArchiveError, match=message):
        load(text)


def test_unknown_names_are_kept_with_a_warning_that_points_out_a_slip(load, tmp_path):
    elements = ['{"Polygn": {"points": [[0, 1.5]]}}', '{"Polymarker": {"points": [[0, 0]], "colours": [1]}}']
    with pytest.warns(phigs.PhigsWarning) as caught:
        scene = load(document(*elements))
    assert "'Polygn' (did you mean 'Polygon'?) in structure 'café €', element 2" in str(caught[0].message)
    assert "'colours' (did you mean 'colors'?) in structure 'café €', element 3" in str(caught[0].message)
    phigs.save(tmp_path / "a.phigs", scene.store, scene.workstation)
    with pytest.warns(phigs.PhigsWarning):
        phigs.convert(tmp_path / "a.phigs", tmp_path / "b.json")
    assert all(element in (tmp_path / "b.json").read_text("utf-8") for element in elements)


def test_a_likely_slip_is_named_before_a_newer_release_is_blamed(load):
    with pytest.warns(phigs.PhigsWarning, match=r"'sise' \(did you mean 'size'\?\).*newer release"):
        load('{"format": "PHIGS archive", "version": 1, "workstation": {"sise": [8, 8]}, "structures": []}')
