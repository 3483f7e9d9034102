"""The most that an archive may hold. Each limit is checked before the memory is asked for."""

from phigs.errors import LimitError

GIB = 2**30

FILE_BYTES = 64 * GIB
JSON_BYTES = 2 * GIB
ARRAY_BYTES = 2 * GIB
CONTENT_BYTES = 2 * GIB  # a structure without its large arrays, or the index
EMPTY_ROWS = 256  # rows of no width take no room in a file, but would in a loop over them


def check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(f"{what} has {size:,} bytes, past the limit of {limit:,}")
