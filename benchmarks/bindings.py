"""The time that a Fortran program takes to create a small element, beside the same elements made in Python.

python -m benchmarks.bindings
"""

import shlex
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import phigs.fortran
from phigs import elements as el

COUNT, ROUNDS = 1000, 30
TRIANGLE, MATRIX = np.eye(3, dtype=np.float32), np.eye(4)

# Each element as Fortran creates it, and as Python does.
CASES = {
    "label": ("plb(i)", lambda i: el.Label(i)),
    "color index": ("psici(i)", lambda i: el.SetInteriorColor(i)),
    "line type": ("psln(2)", lambda i: el.SetLineType("dashed")),
    "direct color": ("psic(1, 3, 0, x)", lambda i: el.SetInteriorColor((1.0, 0.0, 0.0))),
    "transform": ("pslmt3(m, 2)", lambda i: el.SetLocalTransform(MATRIX)),
    "polyline": ("ppl3(3, x, y, z)", lambda i: el.Polyline(TRIANGLE)),
    "fill area": ("pfa3(3, x, y, z)", lambda i: el.Polygon(TRIANGLE)),
    "text": ("ptx(0., 0., 'label')", lambda i: el.Text((0.0, 0.0), "label")),
}

PROGRAM = """
real :: x(3) = [1, 0, 0], y(3) = [0, 1, 0], z(3) = [0, 0, 1], m(4, 4) = 1, best({cases}) = 1e9
call popph(6, 0)
call popst(1)
do iround = 1, {rounds}
{loops}
end do
print *, best
end
"""
LOOP = """
  call pemst(1)
  call cpu_time(start)
  do i = 1, {count}
    call {call}
  end do
  call cpu_time(finish)
  best({case}) = min(best({case}), finish - start)
"""


def from_fortran():
    loops = "".join(LOOP.format(case=case, count=COUNT, call=call) for case, (call, _) in enumerate(CASES.values(), 1))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.f90").write_text(PROGRAM.format(cases=len(CASES), rounds=ROUNDS, loops=loops))
        subprocess.run(["gfortran", "-w", "main.f90", *shlex.split(phigs.fortran.flags())], cwd=folder, check=True)
        return map(float, subprocess.check_output([Path(folder, "a.out")], cwd=folder).split())


def from_python(make):
    editor, start = phigs.Store().open(1), time.process_time()
    for i in range(COUNT):
        editor.add(make(i))
    return time.process_time() - start


if __name__ == "__main__":
    print("| Element | Fortran, µs | Python, µs | Ratio |\n| --- | ---: | ---: | ---: |")
    pythons = np.min([[from_python(make) for _, make in CASES.values()] for _ in range(ROUNDS)], axis=0)
    for name, fortran, python in zip(CASES, from_fortran(), pythons, strict=True):
        print(f"| {name} | {fortran / COUNT * 1e6:.1f} | {python / COUNT * 1e6:.1f} | {fortran / python:.1f} |")
