"""Export's sink of the walker: the tree of executions, and the primitives that each draws."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from phigs.errors import LimitError
from phigs.models.writers.meshing import Mesher
from phigs.models.writers.pieces import Execution, Placed
from traversal.limits import check_expansion
from traversal.names import passes
from traversal.protocols import Element, Primitive, Structures
from traversal.settings import Settings
from traversal.state import State
from traversal.values.arrays import Matrix
from traversal.values.fields import StructureId
from traversal.walker import Cursor, walk

MAX_EXECUTIONS = 1_000_000  # neither format can share a node, so each execution is written out


def collect(
    store: Structures, roots: Iterable[StructureId], settings: Settings, note: Callable[[str], None]
) -> list[Execution]:
    """Every execution, parents first. Instances in the same colors share their pieces."""
    mesher, is_hidden = Mesher(settings, note), passes(settings.invisibility_filter)
    executions: list[Execution] = []
    callers: list[Execution | None] = [None]

    def elements(cursor: Cursor) -> Iterator[Element]:
        """Resumed when an element, and all that it executes, has taken effect."""
        if len(executions) >= MAX_EXECUTIONS:
            raise LimitError(f"structure {root!r} executes over {MAX_EXECUTIONS:,} others, the limit for export")
        executions.append(execution := Execution(cursor.structure, callers[-1]))
        callers.append(execution)
        runs: list[tuple[State, Matrix, list[Primitive]]] = []
        unbroken = False
        for element in store[cursor.structure]:
            yield element
            primitive = None if cursor.primitive is None or is_hidden(cursor.names) else cursor.primitive
            if execution.matrix is None and any(it is not None for it in (primitive, cursor.callee, cursor.instances)):
                execution.matrix = cursor.transform
            if primitive is not None:
                runs += [] if unbroken else [(cursor.state, cursor.transform, [])]
                runs[-1][2].append(primitive)
            unbroken = primitive is not None
        execution.pieces = [Placed(matrix, piece) for state, matrix, run in runs for piece in mesher.pieces(run, state)]
        callers.pop()

    for root in roots:
        check_expansion(store, root)
        deque(walk(Cursor(root, mesher.start), elements), maxlen=0)
    if mesher.dropped:
        note(f"the format has no place for {', '.join(mesher.dropped)}")
    return executions
