"""Tables, the update state, and the picture file."""

import numpy as np
import pytest

import phigs
from phigs.standard.state import system
from tests.phigs.fortran.caller import SQUARE, K, pixels
from tests.scenes import extent

EYE, CUBE = np.eye(4), [0, 1, 0, 1, 0, 1]


@pytest.fixture
def square(f):
    f.psis(K.PSOLID)
    f.pfa(*SQUARE)
    return f


def test_a_picture_is_written_on_an_update_only_if_it_has_changed(square, tmp_path, monkeypatch):
    f = square
    monkeypatch.setenv("PHIGS_PICTURE", "w{workstation}-{frame:02}.png")
    f.popwk(7, 0, 1)

    def frames_after_update():
        f.puwk(7, K.PPERFO)
        return len(list(tmp_path.glob("w7-*.png")))

    assert frames_after_update() == 0
    f.ppost(7, 1, 0.5)
    assert frames_after_update() == frames_after_update() == 1
    f.pemst(2)
    assert frames_after_update() == 1
    f.pscr(7, 1, 3, [1, 0, 0])
    assert frames_after_update() == 2
    f.pdel()
    assert frames_after_update() == 3
    f.prst(7, K.PALWAY)
    assert frames_after_update() == 4
    assert [pixels(f"w7-0{n}.png")[16, 16].tolist() for n in (1, 2, 3)] == [[255] * 3, [255, 0, 0], [0] * 3]


def test_clearing_up_before_closing_leaves_the_picture(square):
    drawn = square.picture()
    square.pdas()
    square.pclwk(1)
    assert drawn.any()
    assert (pixels("phigs-1.png") == drawn).all()


@pytest.mark.parametrize(("opened", "written"), [("{mine}.PNG", "{mine}.PNG"), ("events.dat", "phigs-2.png")])
def test_a_connection_names_the_picture_only_if_it_is_a_png(square, tmp_path, opened, written):
    square.units[8] = opened
    square.popwk(2, 8, 1)
    square.ppost(2, 1, 0)
    square.pclwk(2)
    assert [path.name for path in tmp_path.iterdir()] == [written]


def test_a_picture_that_cannot_be_written_is_signaled_and_the_workstation_closes(square):
    square.units[8] = "missing/a.png"
    square.popwk(2, 8, 1)
    square.ppost(2, 1, 0)
    assert square.error("pclwk", 2) == -1
    assert square.pqopwk(0)[0] == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [("PHIGS_SIZE", "big"), ("PHIGS_SIZE", "0"), ("PHIGS_SIZE", "999999"), ("PHIGS_PICTURE", "{x}.png")],
)
def test_a_bad_variable_stops_a_workstation_from_opening(f, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert f.error("popwk", 2, 0, 1) == 55


def test_a_vendors_type_can_stand_for_one_of_ours(f, monkeypatch):
    monkeypatch.setenv("PHIGS_TYPE", "10")
    f.popwk(2, 0, 8887)
    assert f.pqwkca(f.pqwkc(2)[1]) == K.POUTPT
    assert f.pqwkc(2)[1] != f.pqwkc(1)[1]


def test_the_unit_square_maps_to_the_lower_left_of_the_viewport(square, monkeypatch):
    monkeypatch.setenv("PHIGS_SIZE", "64 X 32")
    square.pclwk(1)
    square.popwk(1, 0, 1)
    assert square.pqdsp(1) == [K.POTHU, 64, 32, 64, 32]
    assert extent(square.picture().any(axis=2)) == (8, 23, 8, 23)
    square.pswkw(1, 0.25, 0.75, 0.25, 0.75)
    square.pswkv(1, 40, 50, 0, 20)
    assert extent(square.picture().any(axis=2)) == (40, 49, 22, 31)


def test_under_wait_changes_are_pending_until_an_update(square, tmp_path):
    f = square
    f.psdus(1, K.PWAITD, K.PNIVE)
    f.ppost(1, 1, 0)
    f.psvwr3(1, 2, 2 * EYE, EYE, CUBE, 1, 1, 1)
    f.pswkw(1, 0, 0.5, 0, 0.5)
    f.pshrm(1, 1)
    f.puwk(1, K.PPOSTP)
    assert f.pqdus(1)[2:] == [K.PEMPTY, K.PVRDFR]
    assert [f.pqvwr(1, 2, which)[1][0][0] for which in (K.PCURVL, K.PRQSVL)] == [1, 2]
    assert f.pqwkt(1)[:3] == [K.PPEND, [0, 0.5, 0, 0.5], [0, 1, 0, 1]]
    assert f.pqhrm(1) == [K.PPEND, 0, 1]
    assert not list(tmp_path.iterdir())
    f.puwk(1, K.PPERFO)
    assert f.pqdus(1)[2:] == [K.PNEMPT, K.PVROK]
    assert f.pqhrm(1) == [K.PNPEND, 1, 1]


def test_a_workstation_that_says_it_is_correct_has_written_its_picture(square):
    square.ppost(1, 1, 0)
    assert square.pqdus(1) == [K.PASAP, K.PNIVE, K.PNEMPT, K.PVROK]
    assert pixels("phigs-1.png").any()


def test_view_priorities(f):
    f.psvtip(1, 3, 0, K.PHIGHR)
    f.psvtip(1, 0, 2, K.PLOWER)
    assert [f.pqevwi(1, n)[1] for n in range(1, 6)] == [3, 1, 2, 0, 4]


def test_realized_values_are_what_is_drawn(f):
    f.psplr(1, 9, K.PLDOT, 0.25, 500)
    assert [f.pqplr(1, 9, kind) for kind in (K.PSET, K.PREALI)] == [[3, 0.25, 500], [3, 1, 1]]
    assert f.pqplr(1, 10, K.PREALI) == f.pqpplr(1, 1)
    f.pstxr(1, 1, 2, K.PSTRP, -2, 0.5, 3)
    assert f.pqtxr(1, 1, K.PREALI) == [2, K.PSTRP, 2, 0.5, 3]
    f.psir(1, 1, K.PHATCH, 99, 2)
    assert f.pqir(1, 1, K.PREALI) == [K.PHATCH, 1, 2]
    f.pspar(1, 2, 2, 1, 1, 1, 2, 1, [4, 500])
    assert f.pqpar(1, 2, K.PREALI, 3, 1) == [2, 1, [[4], [1], [None]]]


def test_no_expansion_is_realized_outside_the_range_that_is_reported(f):
    *_, least, most, _ = f.pqtxf(1, 0)
    for expansion in (1e-37, 1e38):
        f.pstxr(1, 1, 1, K.PSTRP, expansion, 0, 1)
        assert least <= f.pqtxr(1, 1, K.PREALI)[2] == expansion <= most


def test_a_filter_ignores_names_out_of_range(square):
    square.psivft(1, 3, [4, -1, 2**30], 0, [])
    assert square.pqivft(1, 9, 9) == [1, [4], 0, []]
    square.psep(0)
    square.pads(1, [-1])
    assert square.picture().any()
    square.pads(1, [4])
    assert not square.picture().any()


def test_a_cieluv_color_is_fully_lit_at_1(f):
    red = [4 * 0.64 / (12 * 0.33 - 2 * 0.64 + 3), 9 * 0.33 / (12 * 0.33 - 2 * 0.64 + 3), 1]  # from Rec. 709's x and y
    assert f.pqcf(1)[3][:3] == pytest.approx(red)
    f.pscmd(1, K.PCIE)
    assert f.pqcr(1, 2, 3, K.PSET)[1] == pytest.approx(red)
    f.pscr(1, 9, 3, [*red[:2], 0.5])
    f.pscmd(1, K.PRGB)
    assert f.pqcr(1, 9, 3, K.PSET)[1] == pytest.approx([1.055 * 0.5 ** (1 / 2.4) - 0.055, 0, 0], abs=1e-6)  # sRGB


def test_a_color_out_of_gamut_comes_back_as_it_was_set(f):
    f.pscmd(1, K.PCIE)
    f.pscr(1, 2, 3, [0.5, 0.25, 0.5])
    assert f.pqcr(1, 2, 3, K.PSET)[1] == [0.5, 0.25, 0.5]
    assert f.pqcr(1, 2, 3, K.PREALI)[1][0] < 0.45  # no mixture has a greater u′ than red


def test_a_composed_matrix_applies_the_given_one_last(f):
    double, shift = phigs.scale(2), (0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 1)
    assert f.ptp3(0, 0, 0, f.pcotm3(double, *shift)) == [2, 0, 0]
    assert f.ptp(0, 0, f.pcotm(np.diag([2, 2, 1]), 0, 0, 1, 0, 0, 1, 1)) == [2, 0]
    assert f.ptp(2, 1, f.pbltm(1, 1, 5, 0, np.pi / 2, 3, 1)) == pytest.approx([6, 4])


def test_a_perspective_mapping_keeps_its_accuracy_in_single_precision_near_the_eye(f):
    eye, front = np.float32(7.3), np.float32(7.299)
    matrix = np.float32(f.pevmm3([-1, 1, -1, 1], CUBE, K.PPERS, 0, 0, float(eye), 0.1, 0, float(front)))
    assert (matrix[3] * np.float32([0, 0, front, 1])).sum() == eye - front


@pytest.mark.parametrize(("model", "level"), [(K.PNORM, 255), (K.PARM, 51), (K.PADRM, 153), (K.PADSRM, 204), (9, 255)])
def test_the_reflectance_model_chooses_the_terms(square, model, level):
    f = square
    f.pslsr(1, 1, K.PAMB, *f.record([K.PINDIR, 1], []))
    f.pslsr(1, 2, K.PDIRE, *f.record([K.PRGB, 3], [0, 0, -1, 1, 1, 1]))
    f.psep(0)
    f.pslss(2, [1, 2], 0, [])
    f.psrfp(K.PSRPT, *f.record([K.PINDIR, 0, 1], [0.2, 0.4, 0.2, 8]))
    f.psrfm(model)
    assert f.picture()[16, 16].tolist() == [level] * 3


def test_a_spot_light_has_the_standards_record(f):
    record = f.record([K.PRGB, 3], [1, 2, 3, 0, 0, -1, 8, 1, 0.5, 0.25, 1, 0.5, 0])
    f.pslsr(1, 3, K.PSPOT, *record)
    assert system.workstation(1).workstation.lights[3] == phigs.SpotLight(
        (1, 0.5, 0), (1, 2, 3), (0, 0, -1), 8, 0.25, (1, 0.5)
    )
    assert f.pqlsr(1, 3, K.PSET, 9) == [K.PSPOT, *record]
    assert f.pqelsi(1, 1) == [1, 3]
    assert f.pqlsf(1, 4)[:2] == [4, K.PSPOT]


def test_a_depth_cue_gives_its_back_plane_first(f):
    f.psdcr(1, 1, K.PALLOW, 0, 1, 0.2, 1, K.PRGB, 0, 3, [0, 0, 0])
    f.psis(K.PSOLID)
    f.psdci(1)
    f.pfa3(*SQUARE, [0.25] * 4)
    assert f.picture()[16, 16].tolist() == [102] * 3
    assert f.pqdcr(1, 1, 3, K.PSET) == [K.PALLOW, 0, 1, 0.2, 1, K.PRGB, 0, 3, [0, 0, 0]]
    assert f.pqdcr(1, 5, 3, K.PREALI)[0] == K.PSUPPR
    assert f.pqedci(1, 2) == [2, 1]
