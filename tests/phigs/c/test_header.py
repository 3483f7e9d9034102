"""The header, and the source that it lets a compiler take."""

import ctypes
import subprocess

import pytest

from phigs.c import constants, memory, names
from phigs.c.structures import TYPES
from phigs.standard import enumerations as e
from phigs.standard.state import system


def compiles(flags, source, *options):
    command = ["gcc", "-fsyntax-only", *[each for each in flags if each[:2] == "-I"], *options, "-xc", "-"]
    result = subprocess.run(command, input=source, capture_output=True, text=True, check=False)
    return result.returncode, result.stderr


def offsets(c_type, path="", start=0):
    for name, part in getattr(c_type, "_fields_", ()):
        yield path + name, start + getattr(c_type, name).offset
        yield from offsets(part, f"{path}{name}.", start + getattr(c_type, name).offset)


def test_python_and_the_compiler_agree_on_every_size_and_offset(flags):
    ours = {name: c_type for name, c_type in TYPES.items() if name[0] == "P"}
    facts = [f"sizeof({name}) == {ctypes.sizeof(c_type)}" for name, c_type in ours.items()]
    facts += [f"offsetof({name}, {path}) == {at}" for name, c_type in ours.items() for path, at in offsets(c_type)]
    facts += [
        "offsetof(Pval_data3, high) == offsetof(Pval_data3, high_value)",
        "Pfn_open_phigs == 0 && Pfn_polyline3 == 8 && Pfn_polyline == 9 && Pfn_escape == 180",
        "Pfn_polyline_set3_data == 301 && Pfn_set_area_prop == 318 && Pfn_set_colr_map_rep == 342",
        "PELEM_PICK_ID == 70 && PELEM_RENDERING_COLR_MODEL == 102 && PASPECT_SURF_APPROX_CRIT == 29",
        "PE_NO_GDP == 64 && PE_BAD_COLR == 118 && PE_FRONT_BACK == 164 && PE_STRING_BUF_SIZE == 263",
    ]
    source = "#include <phigs.h>\n" + "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    assert compiles(flags, source) == (0, "")


@pytest.mark.parametrize("hint", constants.ENUMERATIONS, ids=lambda hint: constants.ENUMERATIONS[hint].split()[0])
def test_an_enumeration_has_a_name_for_each_option(hint):
    _, members = constants.members(constants.ENUMERATIONS[hint])
    options = (constants.RENUMBERED.get(hint) or e.options_of(hint)).options
    assert len([each for each in members if each != "PELEM_NUM_EL_TYPES"]) == len(options)


def test_every_function_of_iso_c_is_declared():
    assert sorted(number for number in names.FUNCTION_NAMES if 0 <= number < 300) == list(range(182))


def test_every_inquiry_of_a_workstation_type_can_write_its_answer(monkeypatch):
    """Each is given zeroed memory, in which every list has room for nothing."""
    monkeypatch.setattr(system, "is_open", True)
    monkeypatch.setitem(memory.STORES, 1, memory.Store())
    failures = {}
    for function in map(names.function, names.DECLARED):
        if function.routine.is_inquiry and function.parameters[0].name == "ws_type":
            blocks = {each.name: (ctypes.c_int * 99)(-7 * (each.name == "err_ind")) for each in function.parameters}
            given = {"ws_type": 20, "store": 1, "char_string": ctypes.addressof(blocks["ws_type"])}
            plain = {name: int("_num_" not in f"_{name}" and "start" not in name) for name in blocks}
            function.entry()(
                [
                    given.get(name, ctypes.addressof(blocks[name]) if code == "k" else plain[name])
                    for name, _, code in function.parameters
                ]
            )
            failures[function.name] = blocks["err_ind"][0]
    assert len(failures) > 60
    assert set(failures.values()) == {0, 64, 102}, "no generalized primitives, and some tables start empty"


def test_the_iso_header_is_strict_c_and_leaves_xs_names_free(flags):
    source = "#include <phigs.h>\nint Window, Display, XID;\nvoid f(Pstore s) { Pint e; pdel_store(&e, &s); }\n"
    assert compiles(flags, source, "-DPHIGS_ISO", "-ansi", "-pedantic-errors", "-Wall") == (0, "")


def test_source_of_1990_builds_and_runs(run, tmp_path):
    (tmp_path / "other.c").write_text("int shared;\nbump(by) { shared += by; if (by) return; }\n")
    result = run(
        """
        #define abs(x) ((x) < 0 ? -(x) : (x))
        #include <phigs/phigs.h>
        char *calloc();
        int shared;
        static width(value) float value; { pset_linewidth(value); }
        main() {
            Pint error; Pstore store; Pelem_data *data; Pmatrix3 matrix; static Ppoint3 shift = {1, 2, 3};
            popen_phigs(PDEF_ERR_FILE, PDEF_MEM_SIZE);
            popen_struct(1);
            width(2.5);
            pcreate_store(&error, &store);
            pinq_cur_elem_content(store, &error, &data);
            ptranslate3(&shift, &error, matrix);
            bump(4);
            printf("%g %g %d", data->float_data, matrix[1][3], shared);
            pset_pat_size(3, 4);
            pinq_cur_elem_content(store, &error, &data);
            printf(" %g", data->pat_size.size_y);
            pdel_store(store);
            exit(0);
        }
        """,
        "other.c",
    )
    assert (result.stdout, result.stderr, result.returncode) == ("2.5 2 4 4", "", 0)
