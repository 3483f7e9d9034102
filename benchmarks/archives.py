"""Archives against their peers, each at its stated size and at ten times that.

    python -m benchmarks.archives [--scale 0.1] [meshes] [elements] [retrieval]

Times are the medians of interleaved runs, with the file in the page cache.
"""

import argparse
import gc
import os
import pickle
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import phigs
from phigs import elements as el

ELEMENTS_PER_STRUCTURE = 100


class Row(NamedTuple):
    work: str
    ours: float
    peer: str
    theirs: float
    most: float


def medians(*works: Callable[[], object], runs: int) -> list[float]:
    """The clock stops before a result is freed, and the garbage of one run is not left for the next."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(runs):
        for work, taken in zip(works, times, strict=True):
            gc.collect()
            start = time.perf_counter()
            result = work()
            gc.collect(0)  # a load puts off the collector's first look at what it made; that counts too
            taken.append(time.perf_counter() - start)
            del result
    return [statistics.median(taken) for taken in times]


def small_structures(count: int, length: int) -> dict[int, list[el.Element]]:
    """A shallow hierarchy in which no two elements are the same object. A fifth of each kind."""
    random = np.random.default_rng(1)
    leaves = max(count // 10, 1)
    structures = {}
    for structure in range(count):
        elements: list[el.Element] = []
        for group, numbers in enumerate(random.random((length // 5, 18))):
            matrix = np.eye(4)
            matrix[:3, 3] = numbers[3:6]
            elements += [
                el.Label(group),
                el.SetInteriorColor(tuple(numbers[:3].tolist())),
                el.SetLocalTransform(matrix),
                el.Polygon(numbers[6:].reshape(4, 3)),
                el.SetLineWidth(float(group))
                if structure < leaves
                else el.ExecuteStructure((structure + group) % leaves),
            ]
        structures[structure] = elements
    return structures


def meshes(folder: Path, scale: float) -> Iterator[Row]:
    random, size = np.random.default_rng(1), 50_000
    structures = {
        number: [
            el.SetInteriorColor("gray"),
            el.Mesh(
                random.random((size, 3), np.float32),
                random.integers(0, size, (2 * size, 3), np.int32),
                normals=np.round(random.random((size, 3), np.float32) + np.float32([0, 0, 1]), 1),  # some zeros
            ),
        ]
        for number in range(max(round(40 * scale), 1))
    }
    path = folder / "meshes.phigs"
    phigs.save(path, phigs.Store.from_structures(structures))
    del structures
    ours, theirs = medians(lambda: phigs.load(path), path.read_bytes, runs=7)
    yield Row(f"load {path.stat().st_size / 1e6:,.0f} MB of meshes", ours, "reading the bytes", theirs, 3)


def elements(folder: Path, scale: float) -> Iterator[Row]:
    count = round(1_000_000 * scale)
    structures = small_structures(count // ELEMENTS_PER_STRUCTURE, ELEMENTS_PER_STRUCTURE)
    store = phigs.Store.from_structures(structures)
    archive, pickled, runs = folder / "elements.phigs", folder / "elements.pickle", 3 if scale <= 1 else 1

    def dump() -> None:
        with pickled.open("wb") as file:
            pickle.dump(structures, file, pickle.HIGHEST_PROTOCOL)
            file.flush()
            os.fsync(file.fileno())  # as `save` does

    def undump() -> object:
        with pickled.open("rb") as file:
            return pickle.load(file)

    ours, theirs = medians(lambda: phigs.save(archive, store), dump, runs=runs)
    yield Row(f"save {count:,} small elements", ours, "pickle", theirs, 1)
    structures.clear()
    store = phigs.Store()
    ours, theirs = medians(lambda: phigs.load(archive), undump, runs=runs)
    yield Row(f"load {count:,} small elements", ours, "pickle", theirs, 1)


def retrieval(folder: Path, scale: float) -> Iterator[Row]:
    count, path = round(10_000 * scale), folder / "parts.phigs"
    phigs.save(path, phigs.Store.from_structures(small_structures(count, 5)))
    ours, theirs = medians(
        lambda: phigs.Archive(path).retrieve(phigs.Store(), count // 2), lambda: phigs.load(path), runs=5
    )
    yield Row(f"open, and retrieve 1 structure of {count:,}", ours, "a full load", theirs, 0.05)


def main() -> None:
    benchmarks = {work.__name__: work for work in (meshes, elements, retrieval)}
    parser = argparse.ArgumentParser(description="Archives against their peers.")
    parser.add_argument("names", nargs="*", metavar="name", help=f"of {', '.join(benchmarks)}; by default all")
    parser.add_argument("--scale", type=float, action="append", help="times the stated size; by default 1 and 10")
    options = parser.parse_args()
    if unknown := set(options.names) - benchmarks.keys():
        parser.error(f"there is no benchmark {min(unknown)!r}")
    for name in options.names or benchmarks:
        for scale in options.scale or (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                for work, ours, peer, theirs, most in benchmarks[name](Path(folder), scale):
                    verdict = "met" if ours <= most * theirs else "MISSED"
                    print(
                        f"{work:44}{ours * 1000:10,.1f} ms   {peer:18}{theirs * 1000:10,.1f} ms"
                        f"{ours / theirs:8.3f}×   at most {most:g}×: {verdict}",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
