"""Writes small old archives, from the description of the format in the manual."""

import math
import re
import struct
from typing import NamedTuple

TITLE = b"PEX-SI Phigs Archive Version 1"
JUNK = 0xA5  # padding holds whatever was in the writer's memory


def vax(value):
    """F-floating, as the 32-bit integer that a VAX would see in the same place."""
    if value == 0:
        return 0
    fraction, exponent = math.frexp(abs(value))
    bits = (value < 0) << 31 | (exponent + 128) << 23 | round(fraction * 2**24) - 2**23
    return (bits & 0xFFFF) << 16 | bits >> 16


def padded(data):
    return data + bytes([JUNK]) * (-len(data) % 4)


class Machine(NamedTuple):
    order: str = "<"
    is_vax: bool = False

    def pack(self, codes, *values):
        """As `struct.pack`, with junk for padding."""
        data, values = b"", iter(values)
        for count, code in re.findall(r"(\d*)(\w)", codes):
            for _ in range(1 if code == "s" else int(count or 1)):
                if code == "x":
                    data += bytes([JUNK])
                elif code == "f" and self.is_vax:
                    data += struct.pack(self.order + "I", vax(next(values)))
                else:
                    data += struct.pack(self.order + count * (code == "s") + code, next(values))
        assert next(values, None) is None
        return data

    def pex(self, kind, codes="", *values):
        body = padded(self.pack(codes, *values))
        return self.pack("HH", kind, 1 + len(body) // 4) + body

    def openphigs(self, kind, codes="", *values):
        body = self.pack(codes, *values)
        return self.pack("HH", kind, 4 + len(body)) + body

    def archive(self, structures, freed=(), entries=4, name=b"a.phar"):
        """`structures` maps identifiers to lists of elements. Those in `freed` were written first, and then freed."""
        blocks = [(2, *item) for item in dict(freed).items()] + [(1, *item) for item in structures.items()]
        data = padded(self.pack("HBx", 0x1010, len(name)) + name)
        data += padded(self.pack("HBxiiH2x", 0x1111, 1 + 2 * self.is_vax, 2, 1, len(TITLE)) + TITLE)
        for first in range(0, len(blocks) or 1, entries):
            index, written, start = b"", b"", len(data) + 16 + 20 * entries
            for kind, structure, elements in blocks[first : first + entries]:
                body = b"".join(elements)
                head = self.pack("H2xi", 0x1212, structure) if kind == 1 else self.pack("H2xi", 0x1515, len(body) + 12)
                block = head + self.pack("II", len(elements), len(body)) + body + self.pack("I", 0x1313 << 16)
                index += self.pack("B3xIIiI", kind, len(block), start + len(written), structure, len(elements))
                written += block
            following = start + len(written) if first + entries < len(blocks) else 0
            data += self.pack("H2xHHII", 0x1616, len(index) // 20, entries, following, 20 * entries)
            data += index.ljust(20 * entries, bytes([JUNK])) + written
        return data + self.pack("H2x", 0x1414)


PC, SUN, VAX = Machine("<"), Machine(">"), Machine("<", is_vax=True)
