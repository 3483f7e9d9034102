"""Structures, searches and archives, as far as the binding adds to the store."""

import pytest

import phigs
from phigs import elements as el
from tests.phigs.fortran.caller import SQUARE, K


@pytest.fixture
def network(f):
    """Structure 1 executes 2 twice, and archive 1 is open on fort.20."""
    f.pexst(2)
    f.pexst(2)
    f.pclst()
    f.popst(2)
    f.pfa(*SQUARE)
    f.poparf(1, 20)
    return f


def test_the_edit_mode_outlasts_the_open_structure(f):
    f.psedm(K.PREPLC)
    for _ in range(2):
        f.plb(1)
        f.plb(2)
        assert f.pqep() == 1
        f.pclst()
        f.popst(2)


def test_paths_are_pairs_of_structure_and_position(network):
    network.parast(1)
    assert network.pqpde(1, K.PPOTOP, 0, 2, 2) == network.prepan(1, 2, K.PPOTOP, 0, 2, 2) == [2, 2, [1, 2, 2, 0]]
    assert network.attempt("pqpan", 2, K.PPOTOP, 0, 1, 1) == (2001, [2, 2, None])


def test_element_search_tells_2d_from_3d(f):
    f.ppm3(1, [0], [0], [0])
    f.ppm(1, [0], [0])
    assert f.pels(1, 0, K.PFWD, 1, [K.PEPM], 0, []) == [K.PSUCC, 2]
    assert f.pels(1, 9, K.PBWD, 1, [K.PEALL], 2, [K.PEPM, K.PEPM3]) == [K.PSUCC, 0]
    assert f.pels(1, 1, K.PFWD, 1, [K.PENIL], 0, [])[0] == K.PFAIL


def test_spatial_search_goes_on_from_a_path_through_the_filters(network):
    def found(start, normal=(0, [], [], [], [])):
        return network.piss(0.5, 0.5, 0, len(start) // 2, start, 0, 1, *normal, 0, [], [], [], [], 9)[1]

    assert found([1, 0]) == [1, 1, 2, 1]
    assert found([1, 1]) == found([1, 1, 2, 1]) == [1, 2, 2, 1]
    network.psep(0)
    network.pads(2, [3, 4])
    assert found([2, 0], (2, [1, 2], [3, 4], [0, 1], [5])) == [2, 2]
    assert found([2, 0], (2, [1, 2], [3, 4], [0, 1], [3])) == []


def test_a_warning_is_signaled_after_the_work_is_done(network):
    assert network.error("parst", 1, 2, [1, 9]) == 200
    assert network.prsid(1, 9) == [1, [1]]
    assert network.error("prest", 1, 1, [1]) == 405
    assert network.error("prest", 1, 1, [8]) == 408
    assert network.pqstst(8) == K.PSEMPT
    assert network.error("pdstar", 1, 2, [1, 9]) == 407
    assert network.prsid(1, 9) == [0, []]


def test_an_archive_replays_the_picture_once_it_holds_all_that_is_posted(network):
    network.pscr(1, 1, 3, [1, 0.5, 0])
    drawn = network.picture()
    network.parst(1, 1, [2])
    assert phigs.load("fort.20").workstation is None
    network.parsn(1, 1, [1])
    assert (phigs.load("fort.20").workstation.render().rgb == drawn).all()


def test_a_program_draws_an_archive_that_python_made(f):
    solid = [el.SetInteriorStyle("solid"), el.SetInteriorColor("blue"), el.ExecuteStructure("box")]
    phigs.save("made.phigs", phigs.Store.from_structures({5: solid, "box": [phigs.shapes.box()]}))
    f.units[20] = "made.phigs"
    f.poparf(1, 20)
    assert f.prsid(1, 9) == [1, [5]]
    f.presn(1, 1, [5])
    f.pexst(5)
    assert f.picture()[24, 8].tolist() == [0, 0, 255]


def test_a_file_that_is_no_archive_is_refused_and_left_alone(f, tmp_path):
    (tmp_path / "fort.20").write_text("a year of measurements\n")
    f.units[21] = "missing/a.phigs"
    assert [f.error("poparf", 1, unit) for unit in (20, 21)] == [403, 400]
    assert (tmp_path / "fort.20").read_text() == "a year of measurements\n"
    assert f.pqars() == K.PARCL
