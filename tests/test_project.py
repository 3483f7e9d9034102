"""The shape of the project: which way imports run, what they cost, and that the docs hold."""

import ast
import doctest
import functools
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CLIENTS = ("phigs.cli", "phigs.viewer", "phigs.fortran", "phigs.standard", "phigs.c", "phigs.phar")

# Each may import only those before it, and its own.
LAYERS = [
    "raster",
    "traversal.values",
    "traversal.geometry",
    "traversal.tables",
    "traversal",
    "traversal.sinks",
    "traversal.drawing",
    "phigs.errors phigs.files phigs.locks",
    "phigs.elements",
    "phigs.store",
    "phigs.workstation",
    "phigs",
    "phigs.viewer",
    "phigs.standard",
    "phigs.fortran phigs.c phigs.phar",
    "phigs.cli phigs.__main__",
]


@functools.cache
def modules():
    paths = (path for package in ("raster", "traversal", "phigs") for path in sorted((ROOT / package).rglob("*.py")))
    return {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}


@functools.cache
def imports():
    """Which of our modules imports which, inside functions and for type checking too."""
    graph, known = nx.DiGraph(), modules()
    for module, path in known.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    name = alias.name if isinstance(node, ast.Import) else f"{node.module}.{alias.name}"
                    if (imported := name if name in known else name.rpartition(".")[0]) in known:
                        graph.add_edge(module, imported)
    return graph


def layer_of(module):
    """The place of the longest name that a module's begins with."""
    fitting = [
        (len(name), k)
        for k, names in enumerate(LAYERS)
        for name in names.split()
        if f"{module}.".startswith(f"{name}.")
    ]
    return max(fitting)[1]


def test_imports_run_one_way():
    upward = [(a, b) for a, b in imports().edges if layer_of(b) > layer_of(a)]
    assert upward == [("phigs.open_viewer", "phigs.viewer.server")]  # only when it is called


def test_no_modules_import_each_other():
    graph = imports().copy()
    graph.remove_node("phigs.open_viewer")  # it starts a client, which uses the whole of `phigs`
    assert [sorted(knot) for knot in nx.strongly_connected_components(graph) if len(knot) > 1] == []


def test_each_package_lists_its_modules():
    unlisted = []
    for module in modules():
        package, _, name = module.rpartition(".")
        if package and name != "__main__":
            listing = ast.get_docstring(ast.parse(modules()[package].read_text(encoding="utf-8")))
            unlisted += [module] * (f"`{name}`" not in listing)
    assert unlisted == []


def test_work_that_draws_nothing_loads_no_kernel_and_no_client(tmp_path):
    program = """
import sys, phigs
store = phigs.Store.from_structures({1: [phigs.shapes.box()]})
workstation = phigs.Workstation(store)
workstation.post(1)
workstation.look_at()
list(phigs.trace(store, 1)), list(phigs.spatial_search(store, 1, (0, 0, 0), 1))
phigs.save("a.phigs", store, workstation)
phigs.load("a.phigs")
print(*sys.modules)
"""
    loaded = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "phigs" in loaded.stdout.split()
    assert {"networkx", "numba", "trimesh", "starlette", "cffi", *CLIENTS}.isdisjoint(loaded.stdout.split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_and_links_of_a_page(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for block in re.finditer(r"^```(python|pycon)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        line = text.count("\n", 0, block.start(2))
        if block[1] == "python":
            exec(compile("\n" * line + block[2], str(page), "exec"), namespace)
        else:
            example = doctest.DocTestParser().get_doctest(block[2], namespace, page.name, str(page), line)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert runner.run(example, clear_globs=False).failed == 0
            namespace = example.globs
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(((?!https?:)[^)\s]+)\)", text)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if (drawn := tmp_path / linked.name).is_file() and drawn.suffix == ".png":
            assert np.array_equal(Image.open(drawn), Image.open(linked)), "the page shows what its example draws"
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in phigs.__all__ if not re.search(rf"\b{name}\b", manual)] == []
    catalogue = (ROOT / "docs" / "elements.md").read_text(encoding="utf-8")
    assert [name for name in el.__all__ if not re.search(rf"`{name}\b", catalogue)] == []
