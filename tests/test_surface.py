"""Every name, argument, flag and Fortran symbol of every release is still there, and means what it did."""

import functools
import json
from pathlib import Path

import pytest

from tests.surface import surface

FROZEN = sorted((Path(__file__).parent / "data").glob("surface-*.json"))
RELEASES = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in FROZEN}
current = functools.cache(surface)


def accepts_old_calls(old, new):
    """Whether every call that fitted the old parameters fits the new ones, with the same defaults."""
    if old is None or new is None:
        return old is None
    by_place = [p for p in old if p[1].startswith(("POSITIONAL", "VAR_POSITIONAL"))]
    known = {name: default for name, _, default in new}
    return (
        [p[:2] for p in new[: len(by_place)]] == [p[:2] for p in by_place]
        and all(name in known and default in (None, known[name]) for name, _, default in old)
        and all(p[2] is not None or p[1].startswith("VAR_") or p in old for p in new)
    )


@pytest.mark.parametrize(("release", "part"), [(name, part) for name, parts in RELEASES.items() for part in parts])
def test_what_was_released_is_still_there(release, part):
    released, now = RELEASES[release][part], current()[part]
    assert len(released) > 40
    assert [name for name in released if name not in now] == []
    same = accepts_old_calls if part == "python" else lambda old, new: old == new
    assert {name: (old, now[name]) for name, old in released.items() if not same(old, now[name])} == {}


A, B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ([A, B, ["c", "KEYWORD_ONLY", "None"]], True),
        ([A], False),
        ([B, A], False),
        ([A, ["b", "POSITIONAL_OR_KEYWORD", "2"]], False),
        ([A, ["b", "KEYWORD_ONLY", "1"]], False),
        ([A, B, ["c", "KEYWORD_ONLY", None]], False),
    ],
)
def test_the_comparison_of_parameters(new, accepted):
    assert accepts_old_calls([A, B], new) == accepted
