"""What happens as Python starts. Each part waits until the script imports the package that it concerns."""

import random
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from . import launch
from .hooks import after_import


class _PlainSpelling:
    """sPyNNaker's `setup_pynn` copies its own front end into PyNN, in front of the module that only names it."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name != "pyNN.spiNNaker" or not path:
            return None
        module = Path(path[0], "spiNNaker.py")
        return spec_from_file_location(name, module) if module.is_file() else None


def start() -> None:
    asked = launch()
    if (seed := asked.get("script_seed")) is not None:
        random.seed(seed)
        after_import("numpy", lambda numpy: numpy.random.seed(seed))
    if asked["engine"] != "arm":
        sys.meta_path.insert(0, _PlainSpelling())
        return
    for theirs, ours in (
        ("spinn_utilities.config_holder", "configuration"),
        ("spinnman.spinnman_simulation", "machine"),
        ("spynnaker.pyNN", "session"),
    ):
        after_import(theirs, lambda module, ours=ours: import_module(f"vspin_arm.{ours}").install(module))  # type: ignore[misc]
