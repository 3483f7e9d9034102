"""Since Python 3.14 an annotation is evaluated when it is first read, and sees its class as it is by then."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def defined_by(statement):
    """The names that a statement of a class body leaves in the class. A field counts, as it may become a slot."""
    if isinstance(statement, (*FUNCTIONS, ast.ClassDef)):
        return {statement.name}
    targets = getattr(statement, "targets", None) or [getattr(statement, "target", ast.Pass())]
    return {node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)}


def annotations_of(statement):
    if isinstance(statement, FUNCTIONS):
        arguments = [node for node in ast.walk(statement.args) if isinstance(node, ast.arg)]
        return filter(None, [statement.returns, *(argument.annotation for argument in arguments)])
    return [statement.annotation] if isinstance(statement, ast.AnnAssign) else []


def statements_of(body):
    for statement in body:
        yield from statements_of(statement.body + statement.orelse) if isinstance(statement, ast.If) else [statement]


def shadowed(source):
    """Each (line, name) where an annotation uses a name that its class defines there or further down."""
    for body in ([*statements_of(n.body)] for n in ast.walk(ast.parse(source)) if isinstance(n, ast.ClassDef)):
        for place, statement in enumerate(body):
            later = {name for other in body[place:] for name in defined_by(other)}
            for annotation in annotations_of(statement):
                names = (node for node in ast.walk(annotation) if isinstance(node, ast.Name))
                yield from ((node.lineno, node.id) for node in names if node.id in later)


@pytest.mark.parametrize(
    ("body", "names"),
    [
        ("views: dict[int, views.View] = None", ["views"]),
        ("camera: views.Camera\n views: int = 0", ["views"]),
        ("def sizes(self) -> list[int]: ...\n def list(self): ...", ["list"]),
        ("if True:\n  def f(self, *, a: range): ...\n range = 1", ["range"]),
        ("Size = int\n size: Size", []),
        ("camera: tables.views.Camera\n views: int = 0", []),
    ],
)
def test_the_check_finds_what_is_shadowed(body, names):
    assert [name for _, name in shadowed(f"class A:\n {body}")] == names


@pytest.mark.parametrize("folder", ["phigs", "traversal", "raster", "samples", "benchmarks"])
def test_no_annotation_is_shadowed_by_its_class(folder):
    found = [
        f"{path.relative_to(ROOT)}:{line}: {name}"
        for path in sorted((ROOT / folder).rglob("*.py"))
        for line, name in shadowed(path.read_text(encoding="utf-8"))
    ]
    assert found == []
