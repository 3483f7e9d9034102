"""Every operation of a store, an archive and a workstation, repeated n and 10n times on things n and 10n large.

The last column is the cost of one operation in the large case over that in the small: near 1 if it costs only its job,
and near 10 if it costs as much as the whole. Then come the costs for each part of a scene. Arguments pick rows by
words in their titles.
"""

import gc
import os
import random
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import phigs
from phigs import elements as el
from raster.collector import collector_paused

SMALL, PARTS = 1_000, 10_000
PAINT = el.SetInteriorColor(1)
Execute = el.ExecuteStructure

Case = Callable[[int], Callable[[int], object]]  # prepares things of a size, and gives the operation on number i


def assembly(n: int) -> phigs.Store:
    """A root that executes n parts, each after a label."""
    root = [element for part in range(n) for element in (el.Label(part), PAINT, Execute(part))]
    return phigs.Store.from_structures({"root": root, **{part: [el.Label("paint"), PAINT] for part in range(n)}})


def chain(n: int) -> phigs.Store:
    return phigs.Store.from_structures({link: [Execute(link + 1)] for link in range(n)})


def users(n: int) -> phigs.Store:
    """n structures that each execute the whole assembly."""
    store = assembly(n)
    store.merge({f"user {k}": [Execute("root")] for k in range(n)})
    return store


def nothing(n: int) -> phigs.Store:
    return phigs.Store()


def posted(n: int) -> phigs.Workstation:
    workstation = phigs.Workstation(assembly(n))
    for part in range(n):
        workstation.post(part)
    return workstation


def archived(suffix: str) -> Callable[[int], phigs.Archive]:
    def make(n: int) -> phigs.Archive:
        phigs.save(path := Path(FOLDER.name, f"parts{suffix}"), assembly(n))
        os.utime(path, (0, 0))  # JSON that was written in the last two seconds is compared in full at each call
        return phigs.Archive(path)

    return make


def edit(store: phigs.Store, structure: int | str, *elements: el.Element, label: int | None = None) -> None:
    with store.open(structure) as s:
        if label is not None:
            s.pointer = 0
            s.move_to_label(label)
        s.add(*elements)


def at(position: Callable[[int, int], int], act: Callable[[phigs.Editor, int], object]) -> Case:
    """An edit of the assembly's root at a position, with its labels in use."""

    def prepare(n: int) -> Callable[[int], object]:
        store = assembly(n)
        editor = store.open("root")

        def operation(i: int) -> None:
            editor.pointer = position(i, n)
            act(editor, i)
            store.replace_after("root", n - 1, PAINT)

        return operation

    return prepare


def on(make: Callable[[int], Any], act: Callable[[Any, int], object], order: str = "forward") -> Case:
    def prepare(n: int) -> Callable[[int], object]:
        subject, numbers = make(n), list(range(n))
        if order == "shuffled":
            random.Random(0).shuffle(numbers)
        return lambda i: act(subject, numbers[-1 - i if order == "backward" else i])

    return prepare


def appended(n: int) -> phigs.Store:
    """With n steps to undo."""
    store = phigs.Store(undo_limit=n)
    for number in range(n):
        with store.transaction():
            edit(store, "root", Execute(number))
    return store


def one_long_step(n: int) -> Callable[[int], object]:
    store = phigs.Store()
    with store.transaction(), store.open("root") as s:
        for number in range(n):
            s.add(el.Label(number), Execute(number))
    return lambda i: i or (store.undo(), store.redo())


def transaction(store: phigs.Store, i: int) -> None:
    with store.transaction():
        edit(store, i, PAINT)


FOLDER = tempfile.TemporaryDirectory()
CASES: dict[str, Case] = {
    "replace_after in each part": on(assembly, lambda s, i: s.replace_after(i, "paint", PAINT)),
    "replace_after at each label": on(assembly, lambda s, i: s.replace_after("root", i, PAINT), "shuffled"),
    "append": on(nothing, lambda s, i: edit(s, "root", el.Label(i), Execute(i))),
    "insert at each label, first to last": on(assembly, lambda s, i: edit(s, "root", PAINT, label=i)),
    "insert at each label, last to first": on(assembly, lambda s, i: edit(s, "root", PAINT, label=i), "backward"),
    "insert at the start": at(lambda i, n: 0, lambda s, i: s.add(el.Label(-1 - i))),
    "insert in the middle": at(lambda i, n: n + i, lambda s, i: s.add(el.Label(-1 - i))),
    "replace a label": at(lambda i, n: 3 * min(i, n - 2) + 1, lambda s, i: s.replace(el.Label(-1 - i))),
    "delete the first element": at(lambda i, n: 1, lambda s, i: s.delete()),
    "copy_from": on(assembly, lambda s, i: s.open("root").copy_from(i)),
    "link a chain, top down": on(nothing, lambda s, i: edit(s, i, Execute(i + 1))),
    "link a chain, bottom up": on(nothing, lambda s, i: edit(s, i + 1, Execute(i))),
    "execute a shared network": on(assembly, lambda s, i: edit(s, f"user {i}", Execute("root"))),
    "add a part to a shared network": on(users, lambda s, i: edit(s, "root", Execute(f"part {i}"))),
    "empty each part": on(assembly, lambda s, i: s.empty(i)),
    "delete each part, first to last": on(assembly, lambda s, i: s.delete(i)),
    "delete each part, shuffled": on(assembly, lambda s, i: s.delete(i), "shuffled"),
    "delete_network of each user of a network": on(users, lambda s, i: s.delete_network(f"user {i}")),
    "change_identifier of each part": on(assembly, lambda s, i: s.change_identifier(i, f"part {i}")),
    "rename each part": on(assembly, lambda s, i: s.change_identifier_and_references(i, f"part {i}"), "shuffled"),
    "rename each link of a chain": on(chain, lambda s, i: s.change_identifier_and_references(i, f"link {i}")),
    "merge a user of a shared network": on(assembly, lambda s, i: s.merge({f"user {i}": [Execute("root")]})),
    "merge a part into a shared network": on(users, lambda s, i: s.merge({i: [Execute("nut")]}, conflict="update")),
    "merge one name, renaming": on(nothing, lambda s, i: s.merge({"wheel": [], 1: []}, conflict="rename")),
    "transaction": on(assembly, transaction),
    "undo each of many steps": on(appended, lambda s, i: s.undo()),
    "undo and redo one step of many appends": one_long_step,
    "paths_to_ancestors of each part": on(assembly, lambda s, i: list(s.paths_to_ancestors(i))),
    "paths_to_ancestors, 2 deep, in a chain": on(chain, lambda s, i: list(s.paths_to_ancestors(i, "bottom-first", 2))),
    "paths_to_descendants, 2 deep, in a chain": on(chain, lambda s, i: list(s.paths_to_descendants(i, depth=2))),
    "element, search and len": on(assembly, lambda s, i: (s.element("root", i), s.search("root", start=i), len(s))),
    "the graph's neighbors": on(assembly, lambda s, i: (s.graph["root"][i], list(s.graph.predecessors(i)))),
    "post": on(lambda n: phigs.Workstation(assembly(n)), lambda w, i: w.post(i, i % 7 / 7)),
    "unpost": on(posted, lambda w, i: w.unpost(i)),
    "read the postings": on(posted, lambda w, i: w.postings[i]),
    "delete each posted part": on(posted, lambda w, i: w.store.delete(i)),
    "set a color": on(posted, lambda w, i: w.colors.update({i: "red"})),
    "set and read a view": on(posted, lambda w, i: (w.views.update({i + 1: phigs.View()}), w.views[i + 1])),
    "set a bundle": on(posted, lambda w, i: w.line_bundles.update({i + 1: phigs.LineBundle()})),
    "archive: in": on(archived(".phigs"), lambda a, i: i in a),
    "archive: retrieve each part": on(archived(".phigs"), lambda a, i: a.retrieve(phigs.Store(), i, networks=True)),
    "archive: paths_to_ancestors": on(archived(".phigs"), lambda a, i: list(a.paths_to_ancestors(i))),
    "archive: conflicts of each part": on(archived(".phigs"), lambda a, i: a.conflicts(phigs.Store(), i, "archive")),
    "JSON archive: retrieve each part": on(archived(".json"), lambda a, i: a.retrieve(phigs.Store(), i)),
}


def seconds_each(case: Case, n: int) -> float:
    operation = case(n)
    with collector_paused():  # or a collection falls to whichever run is unlucky
        start = time.process_time()
        for i in range(n):
            operation(i)
        return (time.process_time() - start) / n


def per_part(action: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        gc.collect()
        start = time.process_time()
        result = action()
        times.append(time.process_time() - start)
        del result
    return min(times) / PARTS * 1e6


def parts() -> None:
    def structures(mesh: Callable[[int], el.Element]) -> dict[int | str, list[el.Element]]:
        return {
            **{
                k: [el.Label("pose"), el.SetLocalTransform(phigs.translate(k, 0, 0)), shade(k), mesh(k)]
                for k in range(PARTS)
            },
            "root": [Execute(k) for k in range(PARTS)],
        }

    def shade(k: int) -> el.Element:
        return el.SetInteriorColor((k / PARTS, 0.5, 0.5))

    def build() -> phigs.Store:
        store = phigs.Store()
        for name, elements in scene.items():
            edit(store, name, *elements)
        return store

    def move() -> None:
        changes.clear()
        for k in range(PARTS):
            store.replace_after(k, "pose", scene[k][1])

    box, path = phigs.shapes.box(), Path(FOLDER.name, "scene.phigs")
    scene = structures(lambda k: box)
    tracemalloc.start()
    store = build()
    print(f"{'part: memory, without its elements':48} {tracemalloc.get_traced_memory()[0] / PARTS:7.0f} bytes")
    tracemalloc.stop()
    changes = store._watch()
    rows = {"with an editor": build, "from_structures": lambda: phigs.Store.from_structures(scene), "moved": move}
    for title, action in rows.items():
        print(f"{'part: ' + title:48} {per_part(action):7.1f} µs")
    for title, held in {"one mesh": scene, "a mesh each": structures(lambda k: phigs.shapes.box(1 + k))}.items():
        phigs.save(path, phigs.Store.from_structures(held))
        print(f"{'part: loaded, ' + title:48} {per_part(lambda: phigs.load(path)):7.1f} µs")


def main(words: list[str]) -> None:
    with FOLDER:
        for title, case in CASES.items():
            if not words or any(word in title for word in words):
                small = min(seconds_each(case, SMALL) for _ in range(3))
                large = seconds_each(case, 10 * SMALL)
                print(f"{title:48} {small * 1e6:7.1f} µs {large * 1e6:7.1f} µs  {large / small:4.1f}×", flush=True)
        if not words or "part:" in words:
            parts()


if __name__ == "__main__":
    main(sys.argv[1:])
