"""Whatever a file holds, behind whatever checksums, reading it gives a scene or a `PhigsError`.

PHIGS_FUZZ_ROUNDS asks for a longer run.
"""

import copy
import json
import os
import random

import msgpack
import pytest

import phigs
from tests.phigs.archive import tools as tools
from tests.phigs.archive.test_frozen import DATA

pytestmark = pytest.mark.filterwarnings("ignore::phigs.PhigsWarning")

ROUNDS = int(os.environ.get("PHIGS_FUZZ_ROUNDS", "400"))
TAGS = ["array", "table", "bytes", "named", "Label", "Mesh", "Camera", "ExecuteStructure", "Future", "dtype", "id"]
SCALARS = [None, True, 0, 1, -1, 255, 2**31, 2**63, -(2**63), 0.5, -0.0, 1e308, 5e-324, float("nan"), float("inf")]
ODD = [*SCALARS, "", "red", "float32", "structure", [], [[]], [0, 2**40], [[1, 2], [1, 2]], {}, {"Future": []}, *TAGS]
ODD_ARRAYS = [
    tools.array(values, dtype) for values in (1, [], [1, 2], [[1, 0, 1]] * 3) for dtype in ("bool", "uint64", "float16")
]
ODD_BINARY = [*ODD, *ODD_ARRAYS, b"", b"\xff", msgpack.Timestamp(1), {b"x": []}, {"array": ["int8", [10**6, 0], b""]}]
ODD_JSON = [
    *ODD,
    10**30,
    10**400,
    "\ud800",
    {"\ud800": []},
    {"array": {"dtype": "int8", "values": 1}},
    {"bytes": "AA=="},
]


def places(tree):
    """Every (container, key), but only the first few of a long list, or numbers would be all that is hit."""
    for key in list(tree) if isinstance(tree, dict) else range(min(len(tree), 3 if len(tree) > 50 else 50)):
        yield tree, key
        if isinstance(tree[key], list | dict):
            yield from places(tree[key])


def mutated(tree, odd, choose):
    tree = copy.deepcopy(tree)
    for _ in range(choose.choice([1, 1, 2, 3])):
        spots = list(places(tree))
        if not spots:
            break
        (parent, key), (donor, donor_key) = choose.choice(spots), choose.choice(spots)
        value = copy.deepcopy(choose.choice([choose.choice(odd)] * 3 + [donor[donor_key]]))
        match choose.randrange(6):
            case 0:
                del parent[key]
            case 1 if isinstance(parent, list):
                parent.append(value)
            case 1:
                parent[choose.choice(TAGS)] = parent.pop(key)
            case 2:
                parent[key] = choose.choice([[parent[key]], {choose.choice(TAGS): [parent[key]]}])
            case _:
                parent[key] = value
    return tree


def scrambled(data, choose):
    at = choose.randrange(len(data))
    return data[:at] + choose.randbytes(choose.randrange(3)) + data[at + choose.randrange(3) :]


def exercise(path, data):
    """Whether the file loaded. If it does, it must also check, and come through JSON unchanged."""
    path.write_bytes(data)
    report = None
    try:
        report = phigs.salvage(path, path.with_name("salvaged"))
        archive = phigs.Archive(path)
        for structure in archive:
            list(archive.paths_to_descendants(structure))
        archive.retrieve(phigs.Store())
        scene = phigs.load(path)
    except phigs.PhigsError:
        assert report is None or not report.ok
        return False
    assert report.ok
    phigs.save(path.with_name("again.json"), scene.store, scene.workstation)
    assert phigs.diff(scene, path.with_name("again.json")) == []
    return True


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def test_the_binary_reader(tmp_path):
    choose, loaded = random.Random(1), 0
    with (DATA / "version1.phigs").open("rb") as file:
        parts = [part[2:4] for part in msgpack.Unpacker(file) if part[0] == "PHIGS record"]
    elements = [(element, blobs) for content, blobs in parts[:-2] for element in content[2]]
    for _ in range(ROUNDS):
        element, blobs = choose.choice(elements)
        blobs = blobs if "[400, 3], 0]" in str(element) else []
        contents = [["structure", 1, [element]], ["workstation", [choose.choice(parts[-2][0][1])]]]
        target = choose.choice([0] * 6 + [1] * 3 + [2])
        if target < 2 and choose.random() < 0.2:
            contents[target] = scrambled(msgpack.packb(contents[target]), choose)
        elif target < 2:
            contents[target] = mutated(contents[target], ODD_BINARY, choose)
        data = tools.assemble(
            [tools.record(contents[0], blobs), tools.record(contents[1])],
            {1: tools.executes([element])},
            lambda index, hit=target == 2: mutated(index, ODD_BINARY, choose) if hit else index,
        )
        loaded += exercise(tmp_path / "a.phigs", data[: -choose.randrange(1, 60)] if choose.random() < 0.2 else data)
    assert ROUNDS / 50 < loaded < ROUNDS / 2  # so the mutations get past the checksums, and do harm


def test_the_json_reader(tmp_path):
    choose, loaded = random.Random(2), 0
    whole = json.loads((DATA / "version1.json").read_bytes())
    elements = [element for structure in whole["structures"] for element in structure["elements"]]
    for _ in range(ROUNDS):
        held, settings = [choose.choice(elements)], dict([choose.choice(list(whole["workstation"].items()))])
        tree = whole | {"workstation": settings, "structures": [{"id": 7, "elements": held}]}
        if choose.random() < 0.5:
            held[:] = mutated(held, ODD_JSON, choose)
        data = json.dumps(mutated(tree, ODD_JSON, choose) if choose.random() < 0.5 else tree).encode()
        loaded += exercise(tmp_path / "a.json", scrambled(data, choose) if choose.random() < 0.2 else data)
    assert ROUNDS / 50 < loaded < ROUNDS / 2
