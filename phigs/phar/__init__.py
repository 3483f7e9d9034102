"""Reads the binary archives of the X Consortium's sample implementation and of OpenPHIGS, often named .phar.

Each element in such a file records a call, and `phigs.standard` makes our element from that call. So this package is
a client of the standard layer, and `phigs.archive.old` imports it by name, only when it meets such a file.

In reading order:

- `fields`: numbers in a file's byte order and float format, with every count checked against what is left
- `container`: the header, the index and the blocks, which both implementations share
- `layouts`: the parts of which an element's layout is made
- `pex` and `pex_primitives`: the sample implementation's elements, which are output commands of the PEX protocol
- `openphigs`: the elements of OpenPHIGS
- `reading`: from a file's bytes to its structures, and a workstation to show them on
"""

from phigs.phar.reading import survey

__all__ = ["survey"]
