"""Building the library, and programs that gfortran links against it."""

import math
import shlex
import subprocess
import sys
import sysconfig
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import phigs
import phigs.fortran
from phigs import elements as el
from phigs.fortran import library
from phigs.standard.state import system
from tests.phigs.fortran.caller import pixels

SAMPLE = Path(__file__).parents[3] / "samples" / "fortran" / "orrery.f"


def test_every_kind_of_argument_crosses_the_call(run):
    result = run(
        """
        include 'phigs77.inc'
        real m(3,3), r(9)
        integer a(3,2), b(4,3), n(3)
        character(6) words(2)
        character(2) short(1)
        character(80) record(2)
        data a /1, 2, 3, 4, 5, 6/, b /12*9/, n /2, 5, 0/, words /'ab', 'cdefg'/
        call popph(6, 0)
        call ptr(2., 3., ierr, m)
        call ptp(1., 1., m, ierr, x, y)
        print '(4f4.0)', m(1,3), m(2,3), x, y
        call popwk(1, 0, 1)
        call pspar(1, 2, 3, 2, 2, 1, 2, 2, a)
        call pqpar(1, 2, PSET, 4, 3, ierr, i, j, b)
        print '(12i1)', b
        call pprec(0, n, 0, r, 2, n, words, 2, ierr, ldr, record)
        words = '******'
        call purec(ldr, record, 0, 0, 2, ierr, i, n, j, r, k, n, words)
        print '(3a)', words, '|'
        call popst(1)
        call ptx(0., 0., 'caf' // char(233))
        call pqceco(3, 9, 1, ierr, i, n, j, r, k, n, words)
        print '(3i4)', ierr, n(1), ichar(words(1)(4:4))
        call pqceco(3, 9, 1, ierr, i, n, j, r, k, n, short)
        print '(i4)', ierr
        call psc(1e30, 1e30, ierr, m)
        call pcom(m, m, ierr, m)
        stop
        end
        """,
        "-ffpe-trap=invalid,zero,overflow",
    )
    assert result.stdout.splitlines() == ["  2.  3.  3.  4.", "239956999999", "ab    cdefg |", "   0   4 233", "2001"]
    assert (result.returncode, result.stderr) == (0, "")


def test_errors_go_to_the_programs_unit_in_order_with_its_own_lines(run, tmp_path):
    result = run(
        """
        call pclst
        open (9, file='log.txt')
        call popph(9, 0)
        write (9, '(a)') 'before'
        call pdel
        write (9, '(a)') 'after'
        end
        """
    )
    assert result.stderr == "PHIGS error 5 in PCLST: no structure is open\n"
    assert (tmp_path / "log.txt").read_text() == "before\nPHIGS error 5 in PDEL: no structure is open\nafter\n"


def test_a_programs_own_handler_is_called_and_may_close_phigs_and_stop(run):
    result = run(
        """
        call popph(6, 0)
        call plb(1)
        print *, 'not reached'
        end
        subroutine perhnd(number, ifunction, iunit)
        call peclph
        call pqsys(istate)
        print '(4i3)', number, ifunction, iunit, istate
        stop 3
        end
        """
    )
    assert (result.returncode, result.stdout) == (3, "  5 93  6  0\n")


def test_a_warning_is_one_line_with_no_python_in_it(run):
    result = run(
        """
        call popph(6, 0)
        call popwk(1, 0, 1)
        call ppost(1, 1, 0.5)
        call popst(1)
        call ptx(0.5, 0.5, char(7))
        call pclwk(1)
        end
        """
    )
    assert result.stderr == "PHIGS warning: the font has no '\\x07' (U+0007), so a box is drawn in its place\n"


DIAGONAL = """
    call popph(6, 0)
    call popwk(1, 0, 1)
    call ppost(1, 1, 0.5)
    call popst(1)
    call ppl(2, [0., 1.], [0., 1.])
"""


def test_the_picture_is_written_when_the_program_idles_and_when_it_ends(run):
    result = run(
        f"""
        logical found
        {DIAGONAL}
        do i = 1, 6000
          inquire (file='1.png', exist=found)
          if (found) exit
          call execute_command_line('/bin/sleep 0.01')
        end do
        call rename('1.png', 'idle.png')
        call ptx(0., 0., char(228) // char(184) // char(173))
        call psplci(2)
        call ppl(2, [0., 1.], [1., 0.])
        stop 4
        end
        """,
        PHIGS_PICTURE="{frame}.png",
    )
    assert (result.returncode, sorted(line[:14] for line in result.stderr.splitlines())) == (
        4,
        ["PHIGS warning:", "STOP 4"],
    )
    idle, last = pixels("idle.png"), pixels("1.png")  # a picture that nobody asked for takes no number
    assert [(picture == (255, 0, 0)).all(axis=2).any() for picture in (idle, last)] == [False, True]
    assert (idle == 255).all(axis=2).sum() >= 500


def test_a_program_that_ignores_breaks_is_stopped_with_its_output_and_its_picture(run, tmp_path):
    (tmp_path / "script").write_text('string 1 "a long answer"\nstring 1 "yes"\n')
    result = run(
        f"""
        character(4) answer
        {DIAGONAL.replace("0, 1)", "0, 20)")}
        do
          call prqst(1, 1, istat, n, answer)
          if (istat == 1 .and. n <= 4) print '(a)', answer(:n)
        end do
        end
        """,
        PHIGS_INPUT="script",
    )
    assert (result.returncode, result.stdout.splitlines()[1:]) == (0, ["yes"])
    assert "error 2001 in PRQST" in result.stdout
    assert "the script had run out" in result.stderr
    assert pixels("phigs-1.png").any()


def real(values):
    return np.asarray(values, np.float32)


def put(structure, place, size, turn=0.0):
    matrix = phigs.translate(*place) @ phigs.rotate(turn, "y") @ phigs.scale(*np.broadcast_to(size, 3))
    return el.SetLocalTransform(real(matrix)), el.ExecuteStructure(structure)


def ball():
    for j in range(-8, 8):
        for i in range(32):
            corners = [(math.pi / 16 * (i + a), math.pi / 16 * (j + b)) for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]]
            points = real([(math.cos(b) * math.sin(a), math.sin(b), math.cos(b) * math.cos(a)) for a, b in corners])
            yield el.PolygonSet([points], normals=points)


def bar():
    for side in (-1, 1):
        face = real([(-side, -1, side), (side, -1, side), (side, 1, side), (-side, 1, side)])
        yield from (el.Polygon(np.roll(face, shift, axis=1)) for shift in range(3))


def orrery():
    """The sample's scene, made in Python."""
    color = el.SetInteriorColor
    planet = [
        *put("ball", (1, 3 / 8, 0), 1 / 8),
        color(2),
        *put("bar", (0.5, 0, 0), (0.5, 1 / 64, 1 / 64)),
        *put("bar", (1, 1 / 8, 0), (1 / 64, 9 / 64, 1 / 64)),
    ]
    earth = [color(4), el.ExecuteStructure("planet"), color(1), *put("planet", (1, 3 / 16, 0), 3 / 8, 0.75)]
    scene = [
        *(el.SetViewIndex(1), el.SetDepthCueIndex(1), el.SetLightSourceState([1, 2]), el.SetShading("normal")),
        el.SetSurfaceProperties(1, 0.875, 0.5, "white", 24),
        *(
            color(2),
            *put("bar", (0, 0, 0), (1 / 32, 5 / 8, 1 / 32)),
            *put("ball", (0, -5 / 8, 0), (0.75, 3 / 32, 0.75)),
        ),
        *(color(3), *put("ball", (0, 0.75, 0), 3 / 8)),
        *(color(5), *put("planet", (0, 1 / 8, 0), 7 / 8, 3.25), *put("earth", (0, -1 / 8, 0), 1.25, -0.625)),
        *(color(6), *put("planet", (0, -3 / 8, 0), 1.75, 2.375)),
    ]
    sixteenths = [(1, 1, 2), (14, 14, 14), (12, 10, 4), (16, 12, 2), (4, 8, 16), (10, 14, 10), (14, 6, 4)]
    mapping = phigs.view_mapping((-1.625, 1.875) * 2, (0, 1) * 3, "perspective", (0, 0, 8), 0, -2, 2)
    workstation = phigs.Workstation(
        phigs.Store.from_structures({"ball": ball(), "bar": bar(), "planet": planet, "earth": earth, "scene": scene}),
        antialias=True,
        colors=dict(enumerate(np.divide(sixteenths, 16))),
        lights={1: phigs.AmbientLight(0.25), 2: phigs.DirectionalLight(0.875, (-1, -2, -2))},
        depth_cues={1: phigs.DepthCue(0.5, 0, 1, 0.5, 0)},
        views={1: phigs.View(real(phigs.view_orientation((0, 0, 0), (0, 1, 3), (0, 1, 0))), real(mapping))},
    )
    workstation.post("scene")
    return workstation


def test_the_sample_gives_the_same_pixels_as_python_and_as_its_archive(run):
    result = run(SAMPLE.read_bytes(), suffix=".f")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    drawn = pixels("orrery.png")
    assert len(np.unique(drawn.reshape(-1, 3), axis=0)) > 1000
    assert (drawn == orrery().render().rgb).all()
    assert (drawn == phigs.load("orrery.phigs").workstation.render().rgb).all()


def test_a_library_that_is_built_needs_no_compiler(flags, cache, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    monkeypatch.setenv("PATH", "/nonexistent")
    assert shlex.split(phigs.fortran.flags()) == flags


def test_builds_that_race_leave_one_whole_library(cache, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "my cache"))
    command = [sys.executable, "-c", "import phigs.fortran; print(phigs.fortran.flags())"]
    with ThreadPoolExecutor() as pool:
        one, other = pool.map(lambda _: subprocess.run(command, capture_output=True, text=True, check=True), range(2))
    assert one.stdout == other.stdout
    assert "use eval" in one.stderr
    assert sorted(path.name for path in tmp_path.glob("my cache/phigs/*/*")) == ["libphigs.so", "phigs77.inc"]
    Path("main.f90").write_text("call pqsys(i)\nprint '(i1)', i\nend\n")
    subprocess.run(["gfortran", "main.f90", *shlex.split(one.stdout)], check=True)
    assert subprocess.run(["./a.out"], capture_output=True, text=True, check=True).stdout == "0\n"


@pytest.mark.parametrize(
    ("spoil", "remedy"),
    [
        (lambda patch: patch.setitem(sys.modules, "cffi", None), r'pip install ".\[fortran\]"'),
        (lambda patch: patch.setenv("PATH", "/nonexistent"), "install gfortran"),
        (lambda patch: patch.setattr(sysconfig, "get_path", lambda _: "/nonexistent"), "python3-dev"),
        (lambda patch: patch.setitem(sysconfig.get_config_vars(), "LDVERSION", "0.0"), "--enable-shared"),
        (lambda patch: patch.setenv("FC", "gfortran --no-such-option"), "could not build"),
        (lambda patch: patch.setenv("XDG_CACHE_HOME", __file__), "cannot write"),
    ],
)
def test_what_is_missing_is_named_with_its_remedy(cache, tmp_path, monkeypatch, spoil, remedy):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    spoil(monkeypatch)
    with pytest.raises(phigs.PhigsError, match=remedy):
        phigs.fortran.flags()
    assert not list(tmp_path.rglob("*.so"))


def test_a_library_that_the_first_release_built_is_still_answered(f, monkeypatch):
    ffi, functions = pytest.importorskip("cffi").FFI(), []
    monkeypatch.setattr(ffi, "def_extern", lambda **_: functions.append)
    monkeypatch.setattr(library.following, "start", lambda _: None)
    library.attach(ffi, SimpleNamespace(phigs_dispatch=None))

    def call(name, c_types, arguments, lengths):
        addresses, checksum = ffi.new("void *[]", arguments), zlib.crc32(c_types)
        assert functions[0](ffi.new("char[]", name), checksum, addresses, lengths) == 1

    x, y, error, pointer = ffi.new("float *", 0.5), ffi.new("float *", 2), ffi.new("int *", 9), ffi.new("int *")
    call(b"ptx", b"float float char", [x, y, text := ffi.new("char[]", b"abcd")], [0, 0, 3])
    call(b"pqep", b"int int", [error, pointer], [0, 0])
    assert (error[0], pointer[0], system.store[1]) == (0, 1, [el.Text((0.5, 2), ffi.string(text)[:3].decode())])
