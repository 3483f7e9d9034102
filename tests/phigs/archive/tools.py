"""Reading and writing archives from docs/format.md alone, without any of the package's code."""

import re
import zlib
from pathlib import Path

import msgpack
import numpy as np

SPECIFICATION = (Path(__file__).parents[3] / "docs" / "format.md").read_text(encoding="utf-8")


def example(language):
    return re.search(f"```{language}\n(.*?)```", SPECIFICATION, re.DOTALL)[1]


_reader = {}
exec(example("python"), _reader)
read, decode = _reader["read"], _reader["decode"]


def sealed(data):
    return data + b"\xce" + zlib.crc32(data).to_bytes(4)


def header(version=1):
    return sealed(b"\x93\xadPHIGS archive" + bytes([version]))


def record(content, blobs=()):
    """`content` is a value, or the bytes of one."""
    content = content if isinstance(content, bytes) else msgpack.packb(content)
    parts = b"".join(b"\xc6" + len(blob).to_bytes(4) + blob for blob in blobs)
    return sealed(
        b"\x95\xacPHIGS record\xce" + len(content).to_bytes(4) + content + b"\xdd" + len(blobs).to_bytes(4) + parts
    )


def array(values, dtype):
    values = np.array(values, np.dtype(dtype).newbyteorder("<"))
    return {"array": [dtype, values.shape, values.tobytes()]}


def assemble(records, calls, edit_index=lambda content: content):
    """An archive of ready-made records. `calls` has the (position, target) pairs of each structure."""
    pairs = [pair for own in calls.values() for pair in own]
    absent = sorted({target for _, target in pairs} - set(calls), key=lambda name: (isinstance(name, str), name))
    index = [
        "index",
        list(calls),
        absent,
        array([len(part) for part in records], "uint64"),
        array([int.from_bytes(part[-4:]) for part in records], "uint32"),
        array([len(own) for own in calls.values()], "uint32"),
        array([position for position, _ in pairs], "uint32"),
        array([[*calls, *absent].index(target) for _, target in pairs], "uint32"),
    ]
    body = header() + b"".join(records)
    return body + record(edit_index(index)) + sealed(b"\x93\xa9PHIGS end\xcf" + len(body).to_bytes(8))


def executes(elements):
    targets = [element.get("ExecuteStructure", ()) if isinstance(element, dict) else () for element in elements]
    return [(position, fields[0]) for position, fields in enumerate(targets, 1) if len(fields) == 1]


def write(structures, workstation=None, blobs=None):
    """The bytes of an archive of plain MessagePack values."""
    records = [record(["structure", name, held], (blobs or {}).get(name, ())) for name, held in structures.items()]
    if workstation is not None:
        records.append(record(["workstation", sorted(workstation.items())]))
    return assemble(records, {name: executes(held) for name, held in structures.items()})


def spans(data):
    """The (start, end) of each part of a sound archive, by its identifier or its kind."""
    stream = msgpack.Unpacker()
    stream.feed(data)
    found, start = {}, 0
    for mark, _, content, *_ in stream:
        name = mark if mark != "PHIGS record" else content[1] if content[0] == "structure" else f"PHIGS {content[0]}"
        found[name], start = (start, stream.tell()), stream.tell()
    return found


def flipped(data, position, bit=0):
    return data[:position] + bytes([data[position] ^ 1 << bit]) + data[position + 1 :]


def unpacked(scene):
    return scene.store, scene.workstation
