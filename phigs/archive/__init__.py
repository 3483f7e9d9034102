"""Archive files, in the binary form and the JSON form that docs/format.md specifies.

In reading order:

- `scenes` and `archive`: `save` and `load`, and the `Archive` that takes structures in and out of its `opener`'s file
- `forms`: opening a file of any form; `contents`: what they all hold; `values`: the types that they can hold
- `binary`: the binary form, made of `records` of values in MessagePack (`packing`, `unpacking`, `bulk`) and an `index`
- `json_form` and `json_values`: the JSON form
- `old`: telling the archives of older PHIGS implementations, and keeping them from being overwritten
- `sharing`: which values are stored once, however often they are used
- `recovery` and `differences`: `check`, `salvage` and `diff`
- `locking` and `limits`: one writer at a time, and the largest sizes
"""

from phigs.archive.archive import Archive
from phigs.archive.differences import Difference, diff
from phigs.archive.recovery import ArchiveReport, check, salvage
from phigs.archive.scenes import load, save

__all__ = ["Archive", "ArchiveReport", "Difference", "check", "diff", "load", "salvage", "save"]
