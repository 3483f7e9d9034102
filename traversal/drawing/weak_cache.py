"""A cache that keeps nothing alive."""

from collections.abc import Hashable
from typing import Generic, TypeVar
from weakref import ref

T = TypeVar("T")


class WeakCache(Generic[T]):
    """As `WeakValueDictionary`, but quicker, and with no callbacks, in which Python would swallow a Ctrl-C."""

    def __init__(self) -> None:
        self._references: dict[Hashable, ref[T]] = {}
        self._most = 0

    def get(self, key: Hashable) -> T | None:
        reference = self._references.get(key)
        return None if reference is None else reference()

    def put(self, key: Hashable, value: T) -> T:
        if len(self._references) > self._most:
            self.prune()
        self._references[key] = ref(value)
        return value

    def prune(self) -> None:
        self._references = {key: reference for key, reference in self._references.items() if reference()}
        self._most = 2 * len(self._references) + 8

    def values(self) -> list[T]:
        return [value for reference in self._references.values() if (value := reference())]

    def __len__(self) -> int:
        """It may count some that are gone."""
        return len(self._references)
