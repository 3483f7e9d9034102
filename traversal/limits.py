"""Refusing, before the work starts, networks that expand past all use."""

from raster.errors import LimitError
from traversal.protocols import Structures
from traversal.values.fields import StructureId

MAX_VISITS = 100_000_000  # elements met in one traversal
MAX_FRAGMENTS = 3_000_000  # pairs of a structure and an inherited state, recorded for one frame
MAX_FACETS = 20_000_000_000  # drawn in one traversal


def check_expansion(structures: Structures, root: StructureId) -> None:
    """Count the elements that a traversal would meet over the graph, without making it."""
    structures[root]  # raises the store's own error if there is none
    visits: dict[StructureId, int] = {}
    stack = [root]
    while stack:
        structure = stack[-1]
        children = structures._children(structure)
        if structure not in visits and (uncounted := [child for child in children if child not in visits]):
            stack += uncounted
        elif stack.pop() not in visits:
            below = sum([count * visits[child] for child, count in children.items()]) if children else 0
            visits[structure] = len(structures._elements(structure)) + below
            if visits[structure] > MAX_VISITS:
                raise too_many_visits(root)


def too_many_visits(root: StructureId) -> LimitError:
    return LimitError(f"structure {root!r} expands to more than {MAX_VISITS:,} elements, the limit for one traversal")
