"""The time that a Fortran or C program takes to create a small element, beside the same elements made in Python.

python -m benchmarks.bindings
"""

import shlex
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import phigs.c
import phigs.fortran
from phigs import elements as el

COUNT, ROUNDS = 1000, 30
TRIANGLE, MATRIX = np.eye(3, dtype=np.float32), np.eye(4)

# Each element as Fortran creates it, as C does, and as Python does.
CASES = {
    "label": ("plb(i)", "plabel(i)", lambda i: el.Label(i)),
    "color index": ("psici(i)", "pset_int_colr_ind(i)", lambda i: el.SetInteriorColor(i)),
    "line type": ("psln(2)", "pset_linetype(2)", lambda i: el.SetLineType("dashed")),
    "direct color": ("psic(1, 3, 0, x)", "pset_int_colr(&red)", lambda i: el.SetInteriorColor((1.0, 0.0, 0.0))),
    "transform": ("pslmt3(m, 2)", "pset_local_tran3(m, 2)", lambda i: el.SetLocalTransform(MATRIX)),
    "polyline": ("ppl3(3, x, y, z)", "ppolyline3(&triangle)", lambda i: el.Polyline(TRIANGLE)),
    "fill area": ("pfa3(3, x, y, z)", "pfill_area3(&triangle)", lambda i: el.Polygon(TRIANGLE)),
    "text": ("ptx(0., 0., 'label')", 'ptext(&origin, "label")', lambda i: el.Text((0.0, 0.0), "label")),
}


class Language(NamedTuple):
    """`program` prints the least time of each case, and has a `loop` for each."""

    command: list
    binding: object
    program: str
    loop: str


FORTRAN = Language(
    ["gfortran", "main.f90"],
    phigs.fortran,
    """
real :: x(3) = [1, 0, 0], y(3) = [0, 1, 0], z(3) = [0, 0, 1], m(4, 4) = 1, best(0:{cases} - 1) = 1e9
call popph(6, 0)
call popst(1)
do iround = 1, {rounds}
{loops}
end do
print *, best
end
""",
    """
  call pemst(1)
  call cpu_time(start)
  do i = 1, {count}
    call {call}
  end do
  call cpu_time(finish)
  best({case}) = min(best({case}), finish - start)
""",
)
C = Language(
    ["gcc", "main.c"],
    phigs.c,
    """
#include <math.h>
#include <phigs.h>
#include <time.h>
Ppoint origin;
Ppoint_list3 triangle = {{3, (Ppoint3[]){{1, 0, 0, 0, 1, 0, 0, 0, 1}}}};
Pgcolr red = {{PMODEL_RGB, {{.general = {{1, 0, 0}}}}}};
Pmatrix3 m = {{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}};
double start, best[] = {{[0 ... {cases} - 1] = 1e9}};
int main(void) {{
    popen_phigs(PDEF_ERR_FILE, PDEF_MEM_SIZE);
    popen_struct(1);
    for (int round = 0; round < {rounds}; round++) {{ {loops} }}
    for (int k = 0; k < {cases}; k++) printf("%g ", best[k]);
}}
""",
    """
    pempty_struct(1);
    start = clock();
    for (int i = 1; i <= {count}; i++) {call};
    best[{case}] = fmin(best[{case}], (clock() - start) / CLOCKS_PER_SEC);
""",
)


def compiled(language, calls):
    loops = "".join(language.loop.format(case=case, count=COUNT, call=call) for case, call in enumerate(calls))
    with tempfile.TemporaryDirectory() as folder:
        source = language.program.format(cases=len(calls), rounds=ROUNDS, loops=loops)
        Path(folder, language.command[1]).write_text(source)
        subprocess.run([*language.command, "-w", *shlex.split(language.binding.flags())], cwd=folder, check=True)
        return map(float, subprocess.check_output([Path(folder, "a.out")], cwd=folder).split())


def from_python(make):
    editor, start = phigs.Store().open(1), time.process_time()
    for i in range(COUNT):
        editor.add(make(i))
    return time.process_time() - start


if __name__ == "__main__":
    print("| Element | Fortran, µs | C, µs | Python, µs | Fortran's ratio | C's ratio |\n| --- |" + " ---: |" * 5)
    fortran_calls, c_calls, makers = zip(*CASES.values(), strict=True)
    pythons = np.min([[from_python(make) for make in makers] for _ in range(ROUNDS)], axis=0)
    for name, *times in zip(CASES, compiled(FORTRAN, fortran_calls), compiled(C, c_calls), pythons, strict=True):
        fortran, c, python = (each / COUNT * 1e6 for each in times)
        print(f"| {name} | {fortran:.1f} | {c:.1f} | {python:.1f} | {fortran / python:.1f} | {c / python:.1f} |")
