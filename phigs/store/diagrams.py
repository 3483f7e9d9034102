"""Pictures of a store's graph: Graphviz source, and a tree for notebooks."""

import html
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TypeAlias

from phigs.store.structure import Structure
from traversal.values.fields import StructureId

Structures: TypeAlias = Mapping[StructureId, Structure]

_MOST_ROWS = 300
_MOST_SIBLINGS = 40
_DEEPEST = 20
_LONGEST_NAME = 80
_KINDS_NAMED = 4
_DOT_PIECE = 1000  # Graphviz refuses a quoted string of over 16 kB, but joins strings with +


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def to_dot(store: Structures) -> str:
    # Nodes are numbered and names appear only in labels, since 1 and "1" are one node to Graphviz.
    nodes = {structure: f"n{number}" for number, structure in enumerate(store)}
    lines = ["digraph structures {", "  node [shape=box];"]
    for structure, node in nodes.items():
        name = _printable(str(structure))
        pieces = [_dot_escape(name[at : at + _DOT_PIECE]) for at in range(0, len(name), _DOT_PIECE)]
        label = '" + "'.join(pieces)
        lines.append(f'  {node} [label="{label}\\n{counted(len(store[structure]), "element")}"];')
    order = {structure: number for number, structure in enumerate(nodes)}
    for parent, node in nodes.items():
        for child in sorted(store[parent]._children, key=order.__getitem__):
            times = store[parent]._children[child]
            lines.append(f"  {node} -> {nodes[child]}" + (f' [label="×{times}"];' if times > 1 else ";"))
    return "\n".join([*lines, "}", ""])


def _dot_escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def to_html(store: Structures) -> str:
    rows = _rows(store)
    lines = [f"{'  ' * depth}{row}" for depth, row in islice(rows, _MOST_ROWS)]
    lines += ["…"] * (next(rows, None) is not None)
    return "\n".join([f"<pre><b>{html.escape(repr(store))}</b>", *lines, "</pre>"])


def _rows(store: Structures) -> Iterator[tuple[int, str]]:
    """The tree, depth first. A shared structure is spelled out only once."""
    shown: set[StructureId] = set()
    roots = [structure for structure, held in store.items() if not held._parents]
    stack = [(enumerate((root, 1) for root in roots), len(roots))]
    while stack:
        depth = len(stack) - 1
        siblings, total = stack[-1]
        number, (structure, times) = next(siblings, (total, ("", 0)))
        if number >= min(total, _MOST_SIBLINGS if depth < _DEEPEST else 0):
            if number < total:
                yield depth, f"… {total - number:,} more"
            stack.pop()
            continue
        name = str(structure)
        name = html.escape(_printable(name[:_LONGEST_NAME])) + "…" * (len(name) > _LONGEST_NAME)
        about = "as above" if structure in shown else _contents(store, structure)
        yield depth, f'<b>{name}</b>{f" ×{times}" * (times > 1)}  <span style="opacity: 0.6">{about}</span>'
        if structure not in shown:
            shown.add(structure)
            children = store[structure]._children
            stack.append((enumerate(children.items()), len(children)))


def _contents(store: Structures, structure: StructureId) -> str:
    kinds = Counter(map(type, store[structure]))
    named = [f"{number:,} {html.escape(kind.__name__)}" for kind, number in kinds.most_common(_KINDS_NAMED)]
    return ", ".join(named + ["…"] * (len(kinds) > _KINDS_NAMED)) or "empty"
