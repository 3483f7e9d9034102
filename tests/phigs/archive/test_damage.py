"""Damage is always noticed, and costs only the structures that it touches."""

import io
import pickle

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.archive import tools as tools
from tests.phigs.archive.test_frozen import DATA
from tests.phigs.archive.tools import unpacked
from tests.phigs.models.helpers import quietly

PARTS = {
    1: [el.Label("one")],
    "car": [el.ExecuteStructure("wheel")],
    "seat": [el.SetInteriorColor("red")],
    "wheel": [el.Polymarker(np.arange(600.0).reshape(200, 3))],
}


@pytest.fixture
def sound(tmp_path):
    store = phigs.Store.from_structures(PARTS)
    workstation = phigs.Workstation(store, (8, 9))
    workstation.post("car")
    phigs.save(tmp_path / "sound", store, workstation)
    return (tmp_path / "sound").read_bytes()


@pytest.fixture
def salvaged(tmp_path):
    def salvage(data):
        (tmp_path / "a").write_bytes(data)
        report = phigs.salvage(tmp_path / "a", tmp_path / "b")
        assert report == phigs.check(tmp_path / "a")
        again = phigs.check(tmp_path / "b")
        assert (again.intact, again.lost, again.problems) == (report.intact, (), ())
        return report, unpacked(quietly(phigs.load, tmp_path / "b"))

    return salvage


# Every kind of part, a blob too, in few enough bytes to try them all.
SMALL = tools.write(
    {1: [{"ExecuteStructure": ["a"]}], "a": [{"Polymarker": [{"array": ["float32", [1, 2], 0]}]}]},
    {"size": [8, 9]},
    {"a": [bytes(8)]},
)


def assert_all_damaged(variants, monkeypatch):
    def load(data):
        with monkeypatch.context() as patch:
            patch.setattr("pathlib.Path.open", lambda *_: io.BytesIO(data))  # thousands of real files take seconds
            return phigs.load("a")

    assert len(load(SMALL).store) == 2
    for data in variants:
        with pytest.raises(phigs.ArchiveError) as caught:
            load(data)
        assert caught.value.reason == "damaged"


def test_every_truncation_and_any_addition_is_detected(monkeypatch):
    assert_all_damaged([*(SMALL[:size] for size in range(len(SMALL))), SMALL + b"\0", SMALL * 2], monkeypatch)


def test_every_flipped_bit_is_detected(monkeypatch):
    assert_all_damaged((tools.flipped(SMALL, at, bit) for at in range(len(SMALL)) for bit in range(8)), monkeypatch)


@pytest.mark.parametrize(
    ("data", "reason", "message"),
    [
        (b"", "damaged", "is damaged: it is empty"),
        (SMALL[:-1], "damaged", "is damaged: .*cut short"),
        (bytes(64) + SMALL[64:], "damaged", "is damaged: the header"),
        (b"\x89PNG\r\n\x1a\n" + bytes(99), "foreign", "is not a PHIGS archive: .*PNG"),
        (b"v 1 2 3\n", "foreign", "is not a PHIGS archive"),
        (pickle.dumps(PARTS), "foreign", "is not a PHIGS archive"),
        (b'{"asset": {"version": "2.0"}}', "foreign", "is not a PHIGS archive: it is JSON"),
        (rb"{\rtf1 hello}", "foreign", "is not a PHIGS archive"),
        (tools.header(2) + b"anything", "newer", "is from a newer release: .*version 2"),
        (b'{"format": "PHIGS archive", "version": 2, "x": 1}', "newer", "is from a newer release: .*version 2"),
    ],
    ids=lambda value: value if value in ("damaged", "foreign", "newer") else "",
)
def test_damaged_foreign_and_newer_are_told_apart(tmp_path, data, reason, message):
    (tmp_path / "a.phigs").write_bytes(data)
    for read in (phigs.load, phigs.Archive, *[phigs.check] * (reason != "damaged")):
        with pytest.raises(phigs.ArchiveError, match=f"a.phigs {message}") as caught:
            read(tmp_path / "a.phigs")
        assert pickle.loads(pickle.dumps(caught.value)).reason == reason


@pytest.mark.parametrize("name", ["version1.phigs", "version1.json"])
def test_a_sound_file_checks(name):
    report = phigs.check(DATA / name)
    assert (report.ok, report.intact, report.lost) == (True, (1, "1", "empty é", "primitives", "top"), ())


def test_a_flipped_bit_costs_only_its_own_record(sound, salvaged):
    for name, (start, end) in tools.spans(sound).items():
        for at in (start, start + 16, end - 6, end - 1):
            report, (store, workstation) = salvaged(tools.flipped(sound, at))
            assert not report.ok
            assert report.lost == ((name,) if name in PARTS else ())
            assert {part: store[part] for part in report.intact} == {p: PARTS[p] for p in PARTS if p != name}
            assert (workstation is None) == (name == "PHIGS workstation")


def test_with_no_header_index_or_trailer_all_is_still_found(sound, salvaged):
    index = tools.spans(sound)["PHIGS index"][0]
    report, (store, workstation) = salvaged(bytes(21) + sound[21:index] + b"\xff" * 300)
    assert (store, workstation.postings, report.lost) == (PARTS, (("car", 0.5),), ())
    assert "others may be lost" in " ".join(report.problems)


def test_a_truncated_file_gives_what_came_before_and_names_what_it_can(sound, salvaged):
    spans = tools.spans(sound)
    report, (store, workstation) = salvaged(sound[: spans["seat"][1] - 1])
    assert (report.intact, report.lost, workstation) == ((1, "car"), ("seat", "wheel"), None)
    assert store == {1: PARTS[1], "car": PARTS["car"], "wheel": []}
    assert f"structure 'seat', at byte {spans['seat'][0]}" in " ".join(report.problems)


@pytest.mark.parametrize("gap", [b"", bytes(2**16 - 20), bytes(2**17 + 7)], ids=len)
def test_records_are_found_after_bytes_went_missing_or_came_in(sound, salvaged, gap):
    start, end = tools.spans(sound)["seat"]
    report, (store, _) = salvaged(sound[: start - 3] + gap + sound[end - 9 :])
    assert (report.intact, report.lost, store["wheel"]) == ((1, "wheel"), ("car", "seat"), PARTS["wheel"])


def test_an_archive_kept_as_application_data_is_not_taken_for_the_outer_one(sound, salvaged):
    outer = tools.write({"box": [{"ApplicationData": [sound]}], "seat": [{"Label": ["outer"]}]})
    report, (store, workstation) = salvaged(tools.flipped(outer, 25)[:-30])
    assert (report.intact, store, workstation) == (("seat",), {"seat": [el.Label("outer")]}, None)


def test_a_bad_element_behind_a_good_checksum_is_found(salvaged):
    report, _ = salvaged(tools.write({1: [], 2: [{"Label": [1]}, {"Label": [1.5]}]}))
    assert (report.intact, report.lost) == ((1,), (2,))
    assert report.problems == ("structure 2, element 2: Label: label must be an integer or a string, not 1.5",)


@pytest.mark.parametrize(("old", "new"), [(b'"red"', b'"reed"'), (b'"red"}}', b'"red"}')])
def test_json_is_salvaged_past_a_bad_value_or_bad_syntax(sound, salvaged, tmp_path, old, new):
    phigs.convert(tmp_path / "sound", tmp_path / "sound.json")
    report, (store, workstation) = salvaged((tmp_path / "sound.json").read_bytes().replace(old, new))
    assert (report.lost, workstation.size) == (("seat",), (8, 9))
    assert report.problems[0].startswith("structure 'seat', element 1")
    assert store == {name: elements for name, elements in PARTS.items() if name != "seat"}


def test_salvage_breaks_a_cycle(salvaged):
    report, _ = salvaged(tools.write({1: [{"ExecuteStructure": [2]}], 2: [{"ExecuteStructure": [1]}]}))
    assert (report.intact, report.lost) == ((1,), (2,))


def test_salvage_never_overwrites_the_damaged_file(tmp_path):
    (tmp_path / "a").write_bytes(SMALL[:-1])
    with pytest.raises(phigs.InvalidValueError, match="another file"):
        phigs.salvage(tmp_path / "a", tmp_path / "." / "a")


def test_a_report_is_true_only_for_a_sound_file_and_says_which_end_is_wrong(sound, salvaged):
    assert salvaged(sound)[0]
    longer, shorter = (salvaged(data)[0] for data in (sound + b"\n", sound[: tools.spans(sound)["seat"][1] - 1]))
    assert not longer
    assert (longer.problems, len(longer.intact)) == (("it goes on for 1 byte after its trailer",), len(PARTS))
    assert all(problem.endswith("cut short") for problem in shorter.problems[:2])
