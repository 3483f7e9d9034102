"""The cost of editing a large store, as a ratio to the same edit of a small one. Each ratio should be near 1."""

import statistics
import time
from collections.abc import Callable

import phigs
from phigs import elements as el

PAINT = el.SetInteriorColor(1)
REPLACEMENTS = 20_000


def replacing(structures: int, length: int) -> float:
    elements = [*[PAINT] * (length - 2), el.Label("paint"), PAINT]
    store = phigs.Store.from_structures(dict.fromkeys(range(structures), elements))
    store.replace_after(0, "paint", PAINT)  # the first search for a label builds the index
    start = time.process_time()
    for _ in range(REPLACEMENTS):
        store.replace_after(0, "paint", PAINT)
    return (time.process_time() - start) / REPLACEMENTS


def linking(count: int, link: Callable[[int], tuple[int, int]]) -> float:
    store = phigs.Store()
    start = time.process_time()
    for parent, child in map(link, range(count)):
        with store.open(parent) as s:
            s.add(el.ExecuteStructure(child))
    return (time.process_time() - start) / count


CASES: dict[str, Callable[[bool], float]] = {
    "replace, store of 1,000 or 1,000,000 elements": lambda large: replacing(10_000 if large else 10, 100),
    "replace, store of 1,000 or 10,000,000 elements": lambda large: replacing(100_000 if large else 10, 100),
    "replace, structure of 1,000 or 1,000,000 elements": lambda large: replacing(1, 10**6 if large else 1000),
    "chain of 10,000 or 100,000, top down": lambda large: linking(10 ** (4 + large), lambda n: (n, n + 1)),
    "chain of 10,000 or 100,000, bottom up": lambda large: linking(10 ** (4 + large), lambda n: (n + 1, n)),
    "10,000 or 100,000 users of one structure": lambda large: linking(10 ** (4 + large), lambda n: (n, -1)),
}


def main() -> None:
    for title, seconds in CASES.items():
        runs = [(seconds(False), seconds(True)) for _ in range(7)]
        small, large = map(statistics.median, zip(*runs, strict=True))
        print(f"{title:52} {small * 1e6:5.1f} µs {large * 1e6:5.1f} µs  {large / small:.2f}×")


if __name__ == "__main__":
    main()
