"""The field types of indexes into tables."""

from typing import Annotated

from traversal.values import fields

ViewIndex = Annotated[int, fields.integer_in(0, error=114)]
BundleIndex = Annotated[int, fields.integer_in(1, error=100)]
TableIndex = Annotated[int, fields.integer_in(0)]


def changeable_index(error: int | None = None) -> fields.Check[int]:
    """The index of a table whose entry 0 is fixed."""

    def check(value: object) -> int:
        if fields.integer(value) < 1:
            raise fields.refuse("at least 1, since entry 0 cannot be changed", value, error)
        return fields.integer(value)

    return check
