"""How time and memory grow to ten times each size.

    python -m benchmarks.scaling

Each case runs in a process of its own. Memory is the peak resident size over that of a process which has
made the scene's arrays and drawn an empty frame. It is read from /proc, so this needs Linux.
"""

import multiprocessing
import os
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import phigs
from benchmarks import ours, scenes
from benchmarks.scenes import Scene


class Case(NamedTuple):
    count: int
    scene: Callable[[int], Scene]
    build: Callable[[Scene], phigs.Workstation] = ours.workstation


def bare_torus(triangles: int) -> Scene:
    return scenes.torus(triangles)._replace(normals=None)


CASES = {
    "triangles": Case(1_000_000, scenes.torus),
    "triangles, normals derived": Case(1_000_000, bare_torus),
    "large triangles": Case(300, scenes.large_triangles),
    "line segments": Case(1_000_000, scenes.tracks),
    "cubes": Case(10_000, scenes.cubes),
    "parts, a structure each": Case(100_000, scenes.cubes, lambda scene: ours.Assembly.build(scene, True).workstation),
    "instances": Case(100_000, scenes.cubes, lambda scene: ours.instanced(scene)[0]),
    "Polygon elements": Case(100_000, scenes.torus, ours.polygons),
}


def resident(field: str) -> float:
    """In megabytes."""
    return int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def measure(name: str, count: int) -> tuple[float, float, float, float]:
    """Seconds to the first frame and for a later one, peak megabytes, and the megabytes of the scene's arrays."""
    scene = CASES[name].scene(count)
    phigs.Workstation(phigs.Store(), scenes.SIZE).render()
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before, start = resident("VmRSS"), time.perf_counter()
    draw = ours.drawing(CASES[name].build(scene))
    times = []
    for step in range(8):
        draw(step)
        times.append(time.perf_counter() - start)
        start = time.perf_counter()
    arrays = sum(getattr(part, "nbytes", 0) for part in scene) / 1e6
    return times[0], statistics.median(times[1:]), resident("VmHWM") - before, arrays


def main() -> None:
    # Freed arrays go back to the system, or the scene's temporaries would hide what drawing needs.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = "1048576"
    print("| Work | Count | Build and first frame, s | Frame, ms | Peak, MB | Arrays, MB |\n" + "| --- " * 6 + "|")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
        for name, case in CASES.items():
            small, large = (processes.submit(measure, name, case.count * k).result() for k in (1, 10))
            cells = [
                f"{a * unit:,.{digits}f} (×{b / a:.1f})"
                for a, b, unit, digits in zip(small[:3], large, (1, 1e3, 1), (2, 1, 0), strict=False)
            ]
            print(f"| {name} | {case.count:,} | {' | '.join(cells)} | {small[3]:.1f} |", flush=True)


if __name__ == "__main__":
    main()
