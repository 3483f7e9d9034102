"""The filters that choose primitives by their name sets."""

from collections.abc import Iterable
from typing import Annotated

from traversal.values import fields
from traversal.values.fields import Names
from traversal.values.value import Converted, Value, default


class Filter(Value):
    """Accepts a name set that has a name of `include` and none of `exclude`.

    Without `include` it accepts all but `exclude`; an empty `include` accepts nothing, as in PHIGS.

    >>> Filter(include=["bolt", "nut"], exclude=["spare"]).accepts({"bolt", "steel"})
    True
    """

    include: Annotated[
        Converted[tuple[int | str, ...] | None, Iterable[int | str] | int | None],
        fields.optional(fields.set_of(fields.identifier)),
    ] = default(None)
    exclude: Names = default(())

    def accepts(self, names: frozenset[int | str] | set[int | str]) -> bool:
        """Whether a primitive with these names passes the filter."""
        return (self.include is None or not names.isdisjoint(self.include)) and names.isdisjoint(self.exclude)
