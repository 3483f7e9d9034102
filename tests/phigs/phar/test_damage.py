"""PHIGS_FUZZ_ROUNDS asks for a longer run."""

import os
import random
import tracemalloc

import pytest

import phigs
from phigs.archive import old
from phigs.archive.opener import in_memory
from tests.phigs.phar.cases import DIALECTS, written
from tests.phigs.phar.writing import PC, SUN, TITLE, VAX

ROUNDS = int(os.environ.get("PHIGS_FUZZ_ROUNDS", "150"))
EXTREMES = [b"\0\0", b"\xff\xff", b"\xff" * 4, b"\0" * 4, b"\x7f\x7f\x7f\x7f", b"\x7f\x80", b"\1", b"\2", b"\4"]
LABEL = PC.pex(76, "i", 1)
SOUND = PC.archive({1: [LABEL], 2: [LABEL, LABEL]}, freed={3: [LABEL]})
INDEX, LAST = SOUND.index(b"\x16\x16"), SOUND.rindex(b"\x12\x12")
ENTRY = INDEX + 16 + 2 * 20  # of structure 2


def patched(position, codes, *values):
    data = PC.pack(codes, *values)
    return SOUND[:position] + data + SOUND[position + len(data) :]


@pytest.mark.parametrize(
    ("data", "message", "intact"),
    [
        (SOUND[:-4], "no end mark", (1, 2)),
        (SOUND[:-10], "cut short", (1,)),
        (patched(16, "i", 7), "no byte order", ()),
        (patched(INDEX, "H", 0), "its index", (1, 2)),
        (patched(INDEX + 8, "I", INDEX), "its index", (1, 2)),  # a chain that comes back on itself
        (patched(INDEX + 4, "H", 5), "its index", (1, 2)),
        (patched(ENTRY, "B", 9), "entry of kind 9", (1, 2)),
        (patched(ENTRY + 8, "I", LAST - 4), "two structures in one place", (1, 2)),
        (patched(ENTRY + 8, "I", 2**31), "structure 2: it lies past the end", (1,)),
        (patched(LAST + 4, "i", 5), "structure 2: its block does not agree", (1,)),
        (patched(len(SOUND) - 8, "I", 0), "structure 2: its block has no end mark", (1,)),
        (patched(LAST + 18, "H", 0), "structure 2: the lengths of its 2 elements", (1,)),
        (PC.archive({1: [LABEL, PC.pex(76, "2i", 1, 2)]}), "element 2, of PEX type 76: it has 4 bytes too many", ()),
        (PC.archive({1: [PC.openphigs(11, "I", 2**32 - 1)]}), "element 1, of OpenPHIGS type 11: it needs", ()),
        (PC.archive({1: [PC.pex(92, "4xI", 2**32 - 1)]}), "counts 4,294,967,295 items", ()),
        (PC.archive({1: [PC.pex(75, "i", 1)], 2: []}), "execute itself", (2,)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named_and_the_rest_can_be_salvaged(tmp_path, data, message, intact):
    path = tmp_path / "a.phar"
    path.write_bytes(data)
    for read in (phigs.load, phigs.Archive):
        with pytest.raises(phigs.ArchiveError, match=f"a.phar is damaged: .*{message}"):
            read(path)
    report = phigs.salvage(path, tmp_path / "rescued.phigs")
    assert not report and report.intact == intact
    assert not intact or tuple(phigs.Archive(tmp_path / "rescued.phigs")) == intact


def test_every_truncation_is_refused():
    for size in range(SOUND.index(TITLE) + len(TITLE), len(SOUND)):
        with pytest.raises(phigs.ArchiveError):
            old.read(SOUND[:size])


def read_or_refuse(data):
    """Anything but an `ArchiveError` fails the test, and so do contents that our own format cannot hold."""
    try:
        contents = old.read(data)
    except phigs.ArchiveError:
        return
    reader = in_memory(contents, is_json=False).reader
    assert all(list(reader.structure(name)) == elements for name, elements in contents.structures.items())


@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_damage_gives_a_clear_error_or_a_scene(dialect):
    rng = random.Random(dialect)
    cases = [(machine, data) for machine in (PC, SUN, VAX) for data in written(machine, dialect)]
    for machine, element in rng.choices(cases, [len(data) for _, data in cases], k=ROUNDS):
        data = bytearray(machine.archive({1: [element]}, entries=1))
        places = range(len(data)) if rng.random() < 0.2 else range(len(data) - 8 - len(element), len(data) - 8)
        for place in rng.choices(places, k=rng.randint(1, 3)):
            new = rng.choice([*EXTREMES, rng.randbytes(rng.randint(1, 4))])
            data[place : place + len(new)] = new
        read_or_refuse(bytes(data))


@pytest.mark.parametrize("dialect", ["PEX", "OpenPHIGS"])
def test_no_count_is_believed_before_its_bytes_are_seen(dialect):
    """A large number goes in each of the first words of every primitive."""
    elements = [element for element in written(PC, dialect) if len(element) > 40]
    changed = [data[:at] + b"\xff\xff\xff\x0f" + data[at + 4 :] for data in elements for at in range(4, 36, 4)]
    data = PC.archive({structure: [element] for structure, element in enumerate(changed)})
    old.read(SOUND)  # so that importing is not counted
    tracemalloc.start()
    try:
        contents, named, problems = old.survey(data)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()
    assert problems and len(contents.structures) + len(problems) == len(named) == len(changed)
