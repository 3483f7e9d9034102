"""Brings a segment up to date by writing new numbers into a copy of it, where an edit changed nothing else."""

from collections.abc import Iterable

from raster import display_list
from raster.display_list import HEAD_SIZE, DisplayList
from traversal.drawing.command_cursor import CommandCursor, Recording, Tape
from traversal.drawing.fragments import Fragment, Segment
from traversal.drawing.looks import IN_REGISTER, REGISTERS
from traversal.geometry.transforms import IDENTITY
from traversal.protocols import Element
from traversal.state import DEFAULT_STATE, updated
from traversal.values.arrays import Matrix


class Probe(CommandCursor):
    """Finds the command of an element on its own, and whether that is all there is to it."""

    __slots__ = ("only_command",)

    def __init__(self, recording: Recording) -> None:
        super().__init__("", updated(DEFAULT_STATE, dict.fromkeys(REGISTERS, IN_REGISTER)))
        self.recording, self.tape, self.only_command = recording, Tape(), True
        self.tape.commands.append(b"")

    def set(self, *_: object, **__: object) -> None:
        self.only_command = False

    define = switch_lights = change_names = set

    def placement(self) -> Matrix:
        return IDENTITY


class Patch:
    """A copy of a segment in the making. Once a method has returned False, it is of no use."""

    def __init__(self, segment: Segment, probe: Probe) -> None:
        self._segment, self._probe = segment, probe
        self._commands, self._visited = segment.commands._commands(), segment.visited.copy()
        self._sources = segment.sources
        self._draws, self._visits, self._facets = segment.commands.draws, segment.visits, segment.facets

    def replace(self, visits: Iterable[tuple[int, Element]]) -> bool:
        """Put elements in place of those at some visits, if each pair is the same or sets the same number."""
        probe, commands, visited, offsets = self._probe, self._commands, self._visited, self._segment.offsets
        written = probe.tape.commands
        for visit, element in visits:
            if element is not visited[visit]:
                written[0], probe.only_command = b"", True
                element._apply(probe)
                command, start, stop = written[0], offsets[visit], offsets[visit + 1]
                if not (
                    probe.only_command
                    and len(command) == stop - start
                    and display_list.holds_numbers(command)
                    and commands.startswith(command[:HEAD_SIZE], start)
                    and (self._segment.plain_colors or not display_list.color_in(command))
                ):
                    return False
                commands[start:stop], visited[visit] = command, element
        return True

    def redirect(self, fragments: dict[Fragment, Fragment]) -> None:
        """Call each of some fragments' successors instead."""
        self._sources, offsets = self._sources.copy(), self._segment.offsets
        for visit, old in enumerate(self._sources):
            if type(old) is Fragment and (new := fragments.get(old)):
                self._sources[visit] = new
                self._commands[offsets[visit] : offsets[visit + 1]] = display_list.call(new.commands)
                self._draws += new.commands.draws - old.commands.draws
                self._visits += new.visits - old.visits
                self._facets += new.facets - old.facets
        children = self._segment.children
        self._segment = self._segment._replace(children=tuple(map(fragments.get, children, children)))

    def finish(self, elements: tuple[Element, ...]) -> Segment:
        return self._segment._replace(
            elements=elements,
            commands=DisplayList(self._commands, self._draws, self._sources),
            visited=self._visited,
            sources=self._sources,
            visits=self._visits,
            facets=self._facets,
        )
