"""Times a piece of work beside its peers, and prints a table of the ratios."""

import argparse
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from benchmarks.ours import Draw


class Row(NamedTuple):
    work: str
    ours: Draw
    peers: Mapping[str, Draw]  # the fastest counts
    target: float | None  # how many times as fast as the peer we mean to be
    runs: int = 31
    same_picture: bool = True


def disagreement(a: NDArray[np.uint8], b: NDArray[np.uint8]) -> float:
    """The mean difference in levels over what is drawn, in 4 × 4 blocks, since rules at edges may differ."""
    blocks = [picture.reshape(len(picture) // 4, 4, -1, 4, 3).mean(axis=(1, 3)) for picture in (a, b)]
    return float(np.abs(blocks[0] - blocks[1])[(blocks[0] + blocks[1]).any(axis=2)].mean())


def measure(row: Row, pictures: Path | None) -> str:
    """Each time is the median of interleaved runs. The run stops if two pictures do not agree."""
    draws = [row.ours, *row.peers.values()]
    first = [draw(0).copy() for draw in draws]
    if pictures is not None:
        Image.fromarray(np.vstack(first)).save(pictures / f"{row.work} - {' - '.join(row.peers)}.png")
    if min((picture != picture[0, 0]).any(axis=2).mean() for picture in first) < 0.05:
        raise SystemExit(f"{row.work}: a picture is nearly empty")
    apart = max(disagreement(first[0], other) for other in first[1:]) if row.same_picture else None
    if apart is not None and apart > 2:
        raise SystemExit(f"{row.work}: our picture is {apart:.1f} levels from that of {' or '.join(row.peers)}")
    times: list[list[float]] = [[] for _ in draws]
    for step in range(1, row.runs + 1):
        for draw, taken in zip(draws, times, strict=True):
            if step > 1 and draw is not row.ours and taken[0] > 3 * min(each[0] for each in times[1:]):
                continue  # this peer is not going to be the fastest
            start = time.perf_counter()
            draw(step)
            taken.append(time.perf_counter() - start)
    mine, *others = map(statistics.median, times)
    theirs, peer = min(zip(others, row.peers, strict=True))
    target = "" if row.target is None else f"{row.target:.2g}× {'met' if theirs / mine >= row.target else 'SHORT'}"
    cells = (row.work, f"{mine * 1e3:,.1f}", peer, f"{theirs * 1e3:,.1f}", f"{theirs / mine:.2f}×")
    return f"| {' | '.join(cells)} | {target} | {'' if apart is None else f'{apart:.2f}'} |"


def run(parser: argparse.ArgumentParser, groups: Mapping[str, Callable[[argparse.Namespace], Iterable[Row]]]) -> None:
    """Measure the groups of rows that the command line names, or all of them."""
    parser.add_argument("rows", nargs="*", metavar="row", help=", ".join(groups))
    parser.add_argument("--pictures", type=Path, help="a folder in which to save the pictures that are compared")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(groups):
        parser.error(f"there is no row {min(unknown)!r}")
    print("| Work | phigs, ms | Peer | Peer, ms | Speed | Target | Levels apart |\n" + "| --- " * 7 + "|")
    for name in options.rows or groups:
        for row in groups[name](options):
            print(measure(row, options.pictures), flush=True)
