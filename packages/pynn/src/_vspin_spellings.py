"""Offers sPyNNaker's module names where nothing else has them. `vspin_spellings.pth` loads this as Python starts."""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder


class LastResort:
    """Comes after Python's own finders, so that a real sPyNNaker always wins."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name not in ("spynnaker", "spynnaker8", "pacman", "spinn_front_end_common", "spinn_utilities"):
            return None
        return PathFinder.find_spec(name, [os.path.join(os.path.dirname(__file__), "vspin_pynn", "spellings")])


sys.meta_path.append(LastResort())
