"""A store together with a way to see it."""

from dataclasses import dataclass

from phigs.errors import InvalidValueError
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.values.fields import checked, instance_of, optional


@dataclass(frozen=True)
class Scene:
    """What a file holds. `workstation` is None if it has only structures."""

    store: Store
    workstation: Workstation | None = None

    def __post_init__(self) -> None:
        if isinstance(self.store, Scene):
            raise InvalidValueError("store must be a Store, not a Scene: pass its store and its workstation")
        checked("store", instance_of(Store), self.store)
        checked("workstation", optional(instance_of(Workstation)), self.workstation)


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
