"""A store together with a way to see it."""

from dataclasses import dataclass

from phigs.errors import InvalidValueError
from phigs.store import Store
from phigs.workstation import Frame, Workstation
from traversal.values.fields import checked, instance_of, optional


@dataclass(frozen=True)
class Scene:
    """A store with the workstation that shows it, as `open_scene` and `load` give them.

    `workstation` is None for an archive that holds only structures. In a notebook a scene shows as its picture.
    """

    store: Store
    workstation: Workstation | None = None

    def __post_init__(self) -> None:
        if isinstance(self.store, Scene):
            raise InvalidValueError("store must be a Store, not a Scene: pass its store and its workstation")
        checked("store", instance_of(Store), self.store)
        checked("workstation", optional(instance_of(Workstation)), self.workstation)

    def render(self) -> Frame:
        """Draw the scene as it now is. Raises `InvalidValueError` if it has no workstation."""
        if self.workstation is None:
            raise InvalidValueError("the scene has no workstation to draw on; phigs.open_scene(scene) gives it one")
        return self.workstation.render()

    def _repr_png_(self) -> bytes | None:
        return None if self.workstation is None else self.workstation._repr_png_()


def as_scene(source: object) -> Scene | None:
    """The scene that a store or a workstation stands for, or None for what is none of the three."""
    match source:
        case Scene():
            return source
        case Store():
            return Scene(source)
        case Workstation():
            return Scene(source.store, source)
    return None
