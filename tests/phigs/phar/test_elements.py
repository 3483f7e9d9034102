import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.phar.fields import Fields
from phigs.phar.openphigs import OPENPHIGS
from phigs.phar.pex import PEX
from tests.phigs.phar.cases import DIALECTS, written
from tests.phigs.phar.writing import PC, SUN, VAX


def loaded(tmp_path, machine, elements):
    (tmp_path / "a.phar").write_bytes(machine.archive({1: elements}))
    return list(phigs.load(tmp_path / "a.phar").store[1])


@pytest.mark.parametrize("machine", [PC, SUN, VAX], ids=["little-endian", "big-endian", "VAX"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_element_means_what_its_call_did(tmp_path, machine, dialect):
    found = loaded(tmp_path, machine, written(machine, dialect))
    cases = DIALECTS[dialect][1]
    assert [(case[0], made) for case, made in zip(cases, found, strict=True) if made != case[3]] == []


@pytest.mark.parametrize("dialect", [PEX, OPENPHIGS], ids=lambda dialect: dialect.name)
def test_every_type_has_a_case(dialect):
    assert {case[0] for case in DIALECTS[dialect.name][1]} == dialect.layouts[0].keys()


def test_vax_numbers_over_their_whole_range():
    data = bytes.fromhex("80400000 20c10000 7f001234 ff7fffff 80000000")
    assert Fields(data, "<", is_vax=True).reals(5).tolist() == [1, -2.5, 0, (1 - 2**-24) * 2**127, 2**-128]


@pytest.mark.parametrize(
    ("element", "name"),
    [
        (SUN.pex(0x8001, "4s", b"data"), "PEX element 32769"),
        (SUN.openphigs(78, "f", 0.5), "OpenPHIGS element 78"),
        (SUN.openphigs(17, "i", 99), "OpenPHIGS element 17"),  # no such interior style
        (SUN.openphigs(16, "i", -1), "OpenPHIGS element 16"),  # a color index that the standard refuses
    ],
)
def test_an_unknown_element_is_kept_with_a_warning(tmp_path, element, name):
    with pytest.warns(phigs.PhigsWarning, match=f"'{name}' in structure 1, element 1"):
        (kept,) = loaded(tmp_path, SUN, [element])
    assert (kept.type, kept.values) == (name, ("big-endian", element[4:]))
    for target in (tmp_path / "a.phigs", tmp_path / "a.json"):
        with pytest.warns(phigs.PhigsWarning, match=name):
            phigs.convert(tmp_path / "a.phar", target)
        with pytest.warns(phigs.PhigsWarning, match=name):
            assert phigs.load(target).store[1] == [kept]
    with pytest.warns(phigs.PhigsWarning, match=name):
        phigs.Archive(tmp_path / "a.phar").retrieve(phigs.Store())


def test_what_the_standard_stores_but_cannot_draw_is_kept(tmp_path):
    elements = [PC.pex(86, "2f", 1, 2), PC.pex(86, "4f", 0, 0, np.nan, 1)]
    assert [type(made) for made in loaded(tmp_path, PC, elements)] == [el.DegenerateElement] * 2


def test_text_that_is_not_utf_8_is_latin_1(tmp_path):
    (made,) = loaded(tmp_path, PC, [PC.openphigs(14, "2f5s", 0, 0, b"caf\xe9\0")])
    assert made.substitute == el.Text((0, 0), "café")
