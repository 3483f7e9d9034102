"""The store's semantics, written as plainly as possible: a dict of lists, recursion, and snapshots for undo."""

from dataclasses import dataclass

import numpy as np

from phigs import elements as el


class Refused(Exception):
    """The model's verdict that an operation fails, with the ISO error number or "cycle"."""


@dataclass(eq=False)
class Cell:
    """One place in a structure. Pointers refer to cells, and so need no arithmetic to follow an edit."""

    element: object

    @property
    def children(self):
        return children([self.element])


def instances(names, colors=None):
    """Each instance has its own color, to tell which are left after a deletion."""
    return el.ExecuteInstances(names, [np.eye(4)] * len(names), list(range(len(names))) if colors is None else colors)


def renamed(element, names):
    if isinstance(element, el.ExecuteInstances):
        return instances([names.get(name, name) for name in element.structure], element.colors)
    if isinstance(element, el.ExecuteStructure):
        return el.ExecuteStructure(names.get(element.structure, element.structure))
    return element


def children(elements):
    executes = [element for element in elements if isinstance(element, el.ExecuteStructure | el.ExecuteInstances)]
    return [name for e in executes for name in (e.structure if type(e.structure) is tuple else [e.structure])]


def network(structures, root):
    """A root and its descendants, in a dict of element lists. A cycle raises `Refused`."""

    def below(structure, above):
        if structure in above:
            raise Refused("cycle")
        return {structure}.union(*(below(c, [*above, structure]) for c in children(structures.get(structure, []))))

    return below(root, [])


def descendant_paths(structures, top):
    paths = [
        ((top, position), *rest)
        for position, element in enumerate(structures.get(top, []), 1)
        for child in children([element])
        for rest in descendant_paths(structures, child)
    ]
    return paths or [((top, 0),)]


def ancestor_paths(structures, bottom):
    def above(structure):
        paths = [
            (*rest, (parent, position))
            for parent, elements in structures.items()
            for position, element in enumerate(elements, 1)
            if structure in children([element])
            for rest in above(parent)
        ]
        return paths or [()]

    return [(*path, (bottom, 0)) for path in above(bottom)]


def truncated(paths, order, depth):
    return {(path[:depth] if order == "top-first" else path[-depth:]) if depth else path for path in paths if path[1:]}


class Model:
    def __init__(self, workstations):
        self.cells = {}
        self.postings = [{} for _ in range(workstations)]  # structure -> priority, in posting order
        self.open = None
        self.current = None  # the cell pointed at, or None at position 0

    @property
    def structures(self):
        return {name: [cell.element for cell in cells] for name, cells in self.cells.items()}

    def snapshot(self):
        return {name: list(cells) for name, cells in self.cells.items()}, [dict(posted) for posted in self.postings]

    def restore(self, snapshot):
        self.cells, self.postings = snapshot

    def finish(self):
        """Create what is executed, and refuse cycles."""
        structures = self.structures
        for name, elements in structures.items():
            network(structures, name)
            for child in children(elements):
                self.create(child)

    def create(self, name):
        return self.cells.setdefault(name, [])

    def assign(self, name, elements):
        self.cells[name] = [Cell(element) for element in elements]
        if name == self.open:
            self.point(len(elements))

    @property
    def pointer(self):
        return 0 if self.current is None else self.cells[self.open].index(self.current) + 1

    def point(self, position):
        cells = [None, *self.cells[self.open]]
        self.current = cells[max(0, min(position, len(cells) - 1))]

    def find(self, name, label, after, error):
        for position, cell in enumerate(self.cells[name], 1):
            if position > after and cell.element == el.Label(label):
                return position
        raise Refused(error)

    def put(self, elements, replacing):
        if elements:
            stop = self.pointer
            start = stop - 1 if replacing and stop else stop
            self.cells[self.open][start:stop] = map(Cell, elements)
            self.point(start + len(elements))

    def delete_range(self, first, last):
        cells = self.cells[self.open]
        low, high = sorted(max(0, min(position, len(cells))) for position in (first, last))
        if high:
            del cells[max(low, 1) - 1 : high]
            self.point(low - 1)

    def delete_between_labels(self, first, last):
        start = self.find(self.open, first, self.pointer, 206)
        del self.cells[self.open][start : self.find(self.open, last, start, 206) - 1]
        self.point(start)

    def after_label(self, name, label):
        if name not in self.cells:
            raise Refused(201)
        position = self.find(name, label, 0, 205)
        if position == len(self.cells[name]):
            raise Refused(202)
        return position

    def replace_after(self, name, label, element):
        index = self.after_label(name, label)
        old, self.cells[name][index] = self.cells[name][index], Cell(element)
        if self.current is old:
            self.point(index + 1)

    def empty(self, name):
        self.assign(name, [])

    def delete(self, name):
        if name not in self.cells:
            return
        if self.open is not None:
            before = self.cells[self.open][: self.pointer]
            self.current = next((cell for cell in reversed(before) if set(cell.children) != {name}), None)
        kept_by = None if self.current is None else [c for c in self.cells[self.open] if set(c.children) != {name}]
        place = kept_by and kept_by.index(self.current)
        for cells in self.cells.values():
            cells[:] = [cell for cell in cells if set(cell.children) != {name}]
            for at, cell in enumerate(cells):
                if name in cell.children:
                    left = [pair for pair in zip(cell.children, cell.element.colors, strict=True) if pair[0] != name]
                    cells[at] = Cell(instances(*map(list, zip(*left, strict=True))))
        self.current = None if place is None else self.cells[self.open][place]
        for posted in self.postings:
            posted.pop(name, None)
        if name == self.open:
            self.empty(name)
        else:
            del self.cells[name]

    def delete_network(self, root, shared):
        structures = self.structures
        for name in network(structures, root):
            if shared == "delete" or all(root in dict(path) for path in ancestor_paths(structures, name)):
                self.delete(name)

    def delete_all(self):
        for name in list(self.cells):
            self.delete(name)

    def drop_if_unused(self, name):
        executed = any(name in children(elements) for elements in self.structures.values())
        if not (executed or name == self.open or any(name in posted for posted in self.postings)):
            self.cells.pop(name, None)

    def change_identifier(self, old, new):
        self.create(new)
        if old != new:
            self.assign(new, self.structures.get(old, []))
            if old in self.cells:
                self.empty(old)
                self.drop_if_unused(old)

    def change_references(self, old, new):
        if old == new:
            return
        pointer = self.pointer
        for cells in self.cells.values():
            cells[:] = [Cell(renamed(cell.element, {old: new})) if old in cell.children else cell for cell in cells]
        if self.open is not None:
            self.point(pointer)
        for number, posted in enumerate(self.postings):
            if old in posted and new not in posted:
                self.create(new)
                self.postings[number] = {new if name == old else name: priority for name, priority in posted.items()}
            self.postings[number].pop(old, None)

    def change_identifier_and_references(self, old, new):
        self.change_identifier(old, new)
        self.change_references(old, new)
        if old != new:
            self.drop_if_unused(old)

    def merge(self, other, rename, conflict):
        names = {name: rename.get(name, name) for name in other}
        if len(set(names.values())) < len(names):
            raise Refused(None)
        existing = set(self.cells)
        if conflict == "abandon" and existing & set(names.values()):
            raise Refused(405)
        for name in names.values():
            self.create(name)
        for name, elements in other.items():
            if conflict == "update" or names[name] not in existing:
                self.assign(names[name], [renamed(element, names) for element in elements])
                for child in children(self.structures[names[name]]):
                    self.create(child)

    def post(self, workstation, name, priority):
        self.create(name)
        self.unpost(workstation, name)
        self.postings[workstation][name] = priority

    def unpost(self, workstation, name):
        self.postings[workstation].pop(name, None)

    def drawing_order(self, workstation):
        return tuple(sorted(self.postings[workstation].items(), key=lambda posting: posting[1]))
