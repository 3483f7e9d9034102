"""Importing this checks that `raster` and `traversal` are ours, and not files of the user's with those names.

A script's own folder comes first on Python's path, so a `raster.py` there would otherwise be run in place of our
package, and `import phigs` would fail far from the cause.
"""

from importlib.util import find_spec
from pathlib import Path

# Each package, and a module that tells it from a stranger.
_PACKAGES = {"raster": "machine_code.py", "traversal": "walker.py"}


def _check(package: str, landmark: str) -> None:
    found = find_spec(package)
    if found is None:
        return  # Python's own error says that it is missing
    folders = list(found.submodule_search_locations or ())
    if not any(Path(folder, landmark).exists() for folder in folders):
        culprit = folders[0] if folders else found.origin
        message = f"phigs needs its own package {package!r}, but {culprit} is in the way: rename or move that"
        raise ImportError(message, name=package, path=culprit)


for _package, _landmark in _PACKAGES.items():
    _check(_package, _landmark)
