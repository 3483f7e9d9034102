"""How `make docs` builds the site: the README, every page in this folder, and a reference from the docstrings.

Nothing is listed by hand. The pages follow the README's order, and the reference follows each module's `__all__`.
"""

import importlib
import inspect
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

DOCS = Path(__file__).parent
REFERENCE = DOCS / "reference"  # written afresh by each build
MODULES = ("phigs", "phigs.fortran", "phigs.c")  # and the modules that these export

project = html_title = "phigs"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx_copybutton"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/reference/*.rst"]
html_theme = "furo"
html_show_copyright = html_copy_source = False
smartquotes = False  # quotes hold values that a program passes
myst_heading_anchors = 4
copybutton_exclude = ".linenos, .gp, .go"

default_role = "py:obj"  # so that a name in backquotes links to its page
autosummary_generate = False
autodoc_member_order = "bysource"
python_use_unqualified_type_names = True
maximum_signature_line_length = 110
toc_object_entries_show_parents = "hide"


def exports(name: str) -> dict[str, Any]:
    """What a module offers, by full public name."""
    module = importlib.import_module(name)
    return {f"{name}.{member}": getattr(module, member) for member in module.__all__}


def public_modules(names: tuple[str, ...]) -> Iterator[str]:
    for name in names:
        yield name
        yield from public_modules(tuple(full for full, thing in exports(name).items() if inspect.ismodule(thing)))


def is_ours(thing: Any) -> bool:
    return getattr(thing, "__module__", "").partition(".")[0] in ("phigs", "traversal", "raster")


def returned_by(thing: Any) -> Iterator[type]:
    """Our classes in the return annotation of a function, or of a class's public methods and properties."""
    if inspect.isclass(thing):
        members = (member for name, member in inspect.getmembers(thing) if name[0] != "_" or name == "__getitem__")
        for member in members:
            yield from () if inspect.isclass(member) else returned_by(getattr(member, "fget", member))
    elif inspect.isfunction(thing):
        hints = [inspect.get_annotations(thing).get("return")]
        for hint in hints:
            hints += get_args(hint)
            if inspect.isclass(hint) and is_ours(hint) and hint.__name__[0] != "_":
                yield hint


def heading(text: str, line: str = "=") -> str:
    return f"{text}\n{line * len(text)}\n\n"


def write_page(name: str, thing: Any) -> None:
    """The page of one name. Its file says the kind too, since `view` and `View` are one name to some systems."""
    module, _, short = name.rpartition(".")
    kind = "class" if inspect.isclass(thing) else "function" if callable(thing) else "data"
    text = f"{heading(short)}.. currentmodule:: {module}\n\n.. auto{kind}:: {short}\n"
    if kind == "class":
        foreign = {base.__name__ for base in thing.__mro__ if not is_ours(base)}
        text += f"   :members:\n   :inherited-members: {', '.join(sorted(foreign))}\n"
        text += "   :show-inheritance:\n" * issubclass(thing, BaseException)
    (REFERENCE / f"{page_name(name, thing)}.rst").write_text(text, encoding="utf-8")


def page_name(name: str, thing: Any) -> str:
    return name + "-class" * inspect.isclass(thing)


def listing(things: dict[str, Any], prefix: str = "") -> str:
    """A table of names with their summaries. It also writes their pages."""
    for name, thing in things.items():
        write_page(name, thing)
    table = "".join(f"   ~{name.removeprefix(prefix)}\n" for name in things)
    pages = "".join(f"   {page_name(name, thing)}\n" for name, thing in things.items())
    return f".. autosummary::\n   :signatures: none\n\n{table}\n.. toctree::\n   :hidden:\n\n{pages}\n"


def section_of(module: str, thing: Any) -> str:
    if module == "phigs.elements":  # too many for one table, so they keep the topics of their files
        return thing.__module__.rpartition(".")[2].replace("_", " ").capitalize().replace("Iris", "IRIS GL")
    if inspect.isclass(thing):
        return "Errors and warnings" if issubclass(thing, BaseException) else "Classes"
    return "Functions" if callable(thing) else "Constants"


def introduction(module: str, things: dict[str, Any]) -> str:
    """What a file of elements says of them all."""
    source = next(iter(things.values())).__module__ if module == "phigs.elements" else None
    return f".. automodule:: {source}\n   :no-index:\n\n.. currentmodule:: {module}\n\n" if source else ""


def write_reference(_: Sphinx) -> None:
    shutil.rmtree(REFERENCE, ignore_errors=True)
    REFERENCE.mkdir()
    documented = []
    for module in public_modules(MODULES):
        sections: dict[str, dict[str, Any]] = {}
        for name, thing in exports(module).items():
            if not inspect.ismodule(thing):
                sections.setdefault(section_of(module, thing), {})[name] = thing
                documented.append(thing)
        text = f"{heading(module)}.. automodule:: {module}\n\n"
        for title, things in sorted(sections.items()):
            text += heading(title, "-") + introduction(module, things) + listing(things, f"{module}.")
        (REFERENCE / f"{module}.rst").write_text(text, encoding="utf-8")
    results = {}
    for thing in documented:
        for result in returned_by(thing):
            if not any(result is other for other in documented):
                results[f"{result.__module__}.{result.__name__}"] = result
                documented.append(result)
    text = f"{heading('Results')}Calls return these. A program does not need to import them.\n\n"
    text += listing(dict(sorted(results.items(), key=lambda item: item[1].__name__)))
    (REFERENCE / "results.rst").write_text(text, encoding="utf-8")


def adapt_page(_: Sphinx, name: str, source: list[str]) -> None:
    """Give the README its menus, and unlink folders, which only a checkout can show."""
    folder = (DOCS.parent / name).parent
    source[0] = re.sub(
        r"\[([^]]+)\]\(([^)#:]+)\)", lambda link: link[1] if (folder / link[2]).is_dir() else link[0], source[0]
    )
    if name == root_doc:
        in_table = re.findall(r"\((docs/[\w-]+)\.md\)", source[0].rpartition("\n## ")[2])
        manual = dict.fromkeys([*in_table, *(f"docs/{page.stem}" for page in sorted(DOCS.glob("*.md")))])
        reference = [f"docs/reference/{page}" for page in (*public_modules(MODULES), "results")]
        for caption, pages in (("Manual", manual), ("Reference", reference)):
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"])


def adapt_docstring(_: Sphinx, kind: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    """Docstrings are plain text with `names`, lists and examples. Keep reStructuredText from seeing more."""
    if lines and lines[0].startswith("Alias for field number"):  # Python's filler for a named tuple
        lines.clear()
    paragraphs = "\n".join(lines).split("\n\n")
    if kind == "module":  # the rest guides a reader of the source
        paragraphs = [paragraph for paragraph in paragraphs if not re.search(r"^- `|reading order", paragraph)]
    for place, paragraph in enumerate(paragraphs):
        if paragraph.startswith(" "):
            paragraphs[place] = f".. code-block:: text\n\n{paragraph}"
        elif not paragraph.startswith(">>>"):
            paragraphs[place] = re.sub(r"`[^`]+`|[*|\\]|_\b", _escape, paragraph)
    lines[:] = "\n\n".join(paragraphs).split("\n")


def _escape(found: re.Match[str]) -> str:
    if not found[0].startswith("`"):
        return f"\\{found[0]}"
    code = found[0] if re.fullmatch(r"`[\w.]+`", found[0]) else f"`{found[0]}`"
    return code + "\\ " * bool(re.match(r"[\w(\[=]", found.string[found.end() :]))


def shorten_signature(*arguments: Any) -> tuple[str | None, ...]:
    """Give NumPy's `ArrayLike` its name back, in the parameters and the result. Spelled out, it fills four lines."""
    spelled_out = stringify_annotation(ArrayLike, "smart")
    return tuple(part and part.replace(spelled_out, "ArrayLike") for part in arguments[-2:])


def link_to_package(app: Sphinx, environment: Any, node: Any, text: Any) -> Any:
    """A docstring says `Store` or `Mesh` wherever it is, so look for such a name where it is exported."""
    if node.get("refdomain") != "py" or not node["reftarget"][:1].isupper():
        return None
    domain, short = environment.domains["py"], node["reftarget"]
    names = (name for name in (f"phigs.{short}", f"phigs.elements.{short}") if name in domain.objects)
    if name := next(names, None):
        return domain.resolve_xref(environment, node.get("refdoc"), app.builder, "obj", name, node, text)
    return None


def write_index(app: Sphinx, _: object) -> None:
    Path(app.outdir, "index.html").write_text(f'<meta http-equiv="refresh" content="0; url={root_doc}.html">\n')


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_reference)
    app.connect("source-read", adapt_page)
    app.connect("autodoc-process-docstring", adapt_docstring)
    app.connect("autodoc-process-signature", shorten_signature)
    app.connect("missing-reference", link_to_package)
    app.connect("build-finished", write_index)
