"""One writer at a time for each archive. Readers need no lock, since a file is only ever replaced whole."""

import os
from collections.abc import Iterator
from pathlib import Path
from zlib import crc32

from phigs.files import file_errors
from phigs.locks import LOCK_SUFFIX, guarded, holding


@guarded
def locked(path: Path) -> Iterator[None]:
    """Wait until no other thread or process is changing a file, and keep them out for the block.

    The lock is held on a file beside it, because the archive itself is replaced and may not exist yet.
    """
    with file_errors("write", path, 400):
        if path.exists() and not path.is_file():
            yield
            return
        target = Path(os.path.realpath(path))
        with holding(target.with_name(f".{crc32(os.fsencode(target.name.casefold())):08x}{LOCK_SUFFIX}")):
            yield
