"""A store together with a way to see it."""

from typing import TYPE_CHECKING, NamedTuple

from phigs.store import Store

if TYPE_CHECKING:
    from phigs.workstation import Workstation


class Scene(NamedTuple):
    """What a file holds. `workstation` is None if it has only structures."""

    store: Store
    workstation: "Workstation | None" = None
