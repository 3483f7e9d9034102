import json
import subprocess
import sys
from pathlib import Path

import pytest

import phigs
from phigs import elements as el
from tests.phigs.archive.tools import unpacked

PHIGS = [sys.executable, "-m", "phigs"]


def save(name, structures):
    phigs.save(name, phigs.Store.from_structures(structures))


def doubling():
    triangle = el.Polygon([(0, 0), (1, 0), (0, 1)])
    save("huge.phigs", {number: [el.ExecuteStructure(number + 1)] * 2 for number in range(40)} | {40: [triangle]})


def test_info(run):
    assert run("info car.phigs").out.splitlines() == [
        "structures   2",
        "elements     5 stored, 6 traversed",
        "triangles    12 stored, 24 drawn",
        "workstation  truecolor, 40x30",
        "",
        "          2  ExecuteStructure",
        "          1  Mesh",
        "          1  SetInteriorColor",
        "          1  SetLocalTransform",
        "",
        "car  (4 elements, posted at priority 0.5)",
        "└── 7 ×2  (1 element, 12 triangles)",
    ]
    assert "└──" not in run("info car.phigs --depth 0").out
    assert run("info car.phigs --dot").out == phigs.load("car.phigs").store.to_dot()
    summary = json.loads(run("info car.phigs --json").out)
    assert summary["structures"][1] == {"id": "car", "elements": 4, "triangles": 0, "executes": [{"id": 7, "count": 2}]}
    assert json.loads(run("info car.phigs --json -s 7").out)["counts"]["triangles_drawn"] == 12


def test_info_counts_the_triangles_of_every_surface(run):
    square = [(0, 0), (3, 0), (3, 3), (0, 3)]
    surfaces = [
        (el.Polygon(square), 2),
        (el.PolygonSet([square, [(1, 1), (2, 1), (1, 2)]]), 7),
        (el.TriangleStrip([*square, (5, 5)]), 3),
        (el.QuadrilateralMesh([square, square]), 6),
        (phigs.shapes.cylinder(segments=5), 20),
    ]
    save("a.phigs", {number: [surface] for number, (surface, _) in enumerate(surfaces)})
    assert [entry["triangles"] for entry in json.loads(run("info a.phigs --json").out)["structures"]] == [
        n for _, n in surfaces
    ]


def test_trace(run):
    lines = run("trace car.phigs --show interior_color").out.splitlines()
    assert [line[:10] for line in lines] == [
        "car:1  Set",
        "car:2  Exe",
        "  7:1  Mes",
        "car:3  Set",
        "car:4  Exe",
        "  7:1  Mes",
    ]
    assert lines[2].endswith("interior_color=[1.0, 0.0, 0.0]")
    visits = json.loads(run("trace car.phigs --json --show transform").out)
    assert [(visit["depth"], visit["structure"], visit["position"]) for visit in visits[1:3]] == [
        (0, "car", 2),
        (1, 7, 1),
    ]
    assert visits[1]["element"] == {"type": "ExecuteStructure", "structure": 7}
    assert visits[5]["element"]["vertices"] == {"shape": [24, 3], "dtype": "float64"}
    assert visits[5]["state"]["transform"] == phigs.translate(2, 0, 0).tolist()
    assert json.loads(run("trace car.phigs --json --limit 0").out) == []


def test_every_attribute_can_be_shown(run):
    light = el.SetLightSourceRepresentation(1, phigs.AmbientLight(1.0))
    save("a.phigs", {1: [light, el.ApplicationData(b"\xff"), el.AddNamesToSet([1, "a"])]})
    visits = json.loads(run("trace a.phigs --json", *(f"--show={name}" for name in phigs.State._fields)).out)
    assert visits[1]["element"]["data"] == {"hex": "ff"}
    assert visits[2]["state"]["lights"] == {"1": {"type": "AmbientLight", "color": [1, 1, 1]}}
    assert visits[2]["state"]["names"] == [1, "a"]


def test_a_network_too_large_to_draw_is_still_described_compared_and_traced(run):
    doubling()
    assert f"{2**40:,} drawn" in run("info huge.phigs").out
    assert run("diff huge.phigs huge.phigs") == (0, "", "")
    assert len(run("trace huge.phigs --limit 50").out.splitlines()) == 50
    assert "huge.phigs" in run("render huge.phigs -o a.png").error()


def test_a_closed_pipe_ends_an_endless_trace_quietly(run):
    doubling()
    with subprocess.Popen([*PHIGS, "trace", "huge.phigs"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"0:1  ExecuteStructure(1)")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_lines_stay_short_however_deep_the_chain(run):
    save("deep.phigs", {number: [el.ExecuteStructure(number + 1)] * 2 for number in range(3000)})
    for command in ("info", "trace --limit 3000", "info --json", "trace --json --limit 3000"):
        output = run(f"{command} deep.phigs").out
        assert "2999" in output
        assert max(map(len, output.splitlines())) < 160
    assert "over 10^18 traversed" in run("info deep.phigs").out


def test_names_stay_plain_text(run):
    name = "[red]x[/]\x1b[2J\x9b\n\u202e"
    save("a.phigs", {name: [el.Label(name)]})
    for command in ("info a.phigs", "trace a.phigs", "diff a.phigs car.phigs", "info --dot a.phigs"):
        output = run(command).out
        assert "[red]x[/]" in output
        assert output.replace("\n", "").isprintable()
    assert json.loads(run("info a.phigs --json").out)["roots"] == [name]
    assert r"[red]x[/]\x1b[2J\x9b\n\u202e" in run("info", name).error()


def test_json_and_back_gives_the_same_bytes(run):
    for step in ("box.obj a.phigs", "a.phigs a.JSON", "a.JSON b.phigs"):
        assert run(f"convert {step}") == (0, "", "")
    assert Path("a.phigs").read_bytes() == Path("b.phigs").read_bytes()
    assert run("diff box.obj a.JSON") == (0, "", "")


def test_convert_to_models_and_graphs(run):
    for target in ("a.glb", "a.obj", "a.dot"):
        assert run("convert car.phigs", target).status == 0
    assert "24 drawn" in run("info a.glb").out
    assert "24 stored" in run("info a.obj").out
    assert Path("a.dot").read_text() == phigs.load("car.phigs").store.to_dot()


def test_convert_takes_a_network_and_settings(run):
    assert run("convert car.phigs a.phigs --structure 7 --size 9x8 --device 5080").status == 0
    store, workstation = unpacked(phigs.load("a.phigs"))
    assert (list(store), workstation.postings, workstation.size, workstation.device) == (
        [7],
        ((7, 0.5),),
        (9, 8),
        "5080",
    )
    run("convert box.obj round.phigs --crease-angle 100")
    assert len(phigs.load("round.phigs").store["box"][0].vertices) == 8


def test_diff_exits_as_diff_does(run):
    store, workstation = unpacked(phigs.load("car.phigs"))
    with store.open("car") as editor:
        editor.add(el.Label(1))
    phigs.save("new.phigs", store, workstation)
    assert run("diff car.phigs new.phigs") == (1, "+ structure 'car', element 5: Label(1)\n", "")
    assert "gone.phigs" in run("diff car.phigs gone.phigs").error()


def test_check_and_salvage(run):
    assert run("check car.phigs") == (0, "car.phigs is sound: 2 structures\n", "")
    Path("bad.phigs").write_bytes(Path("car.phigs").read_bytes().replace(b"red", b"rod"))
    result = run("check bad.phigs --salvage rest.phigs")
    assert result.status == 1
    assert "lost: structure 'car'" in result.out
    with pytest.warns(phigs.PhigsWarning, match="posts what it does not hold"):
        assert phigs.load("rest.phigs").store[7] == phigs.load("car.phigs").store[7]
    assert "damaged" in run("info bad.phigs").error()


def test_view_and_fortran_flags_pass_straight_through(run, monkeypatch):
    calls = []
    monkeypatch.setattr(phigs, "view", lambda *arguments, **options: calls.append((arguments, options)), raising=False)
    monkeypatch.setattr("phigs.fortran.flags", lambda: "-lphigs")
    assert run("view car.phigs --port 8123 --no-browser").status == 0
    assert calls == [((Path("car.phigs"),), {"port": 8123, "browser": False})]
    assert run("fortran-flags") == (0, "-lphigs\n", "")


def test_help_and_version(run):
    assert run("--version").out.startswith("phigs 0.")
    assert all(command in run("").out for command in ("render", "fortran-flags"))
    assert "--turntable" in run("render -h").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("frobnicate", "No such command"),
        ("render box.obj", "--output"),
        ("info car.phigs --jsno", "phigs info --help"),
        ("info .", "is a directory"),
        ("info car.phigs -s 8", "8"),
        ("trace car.phigs --show colour", "not a field"),
        ("convert car.phigs a.stl", "must end in"),
        ("convert car.phigs ./car.phigs", "is the input"),
        ("convert box.obj box.obj", "is the input"),
        ("convert car.phigs no/such/a.json", "cannot write"),
        ("check box.obj", "not a PHIGS archive"),
    ],
)
def test_errors_are_one_line(run, line, message):
    assert message in run(line).error()


def test_commands_that_draw_nothing_import_no_compiler(run):
    lines = [
        "convert box.obj a.phigs",
        "convert a.phigs a.glb",
        "info a.phigs",
        "trace box.obj",
        "check a.phigs",
        "diff a.phigs a.phigs",
    ]
    script = f"""
import sys
from phigs.cli import main
assert [main(line.split()) for line in {lines}] == [0] * 6
assert not {{"numba", "llvmlite", "trimesh", "rich"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)
