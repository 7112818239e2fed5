"""What happens as Python starts. Each part waits until the script imports the package that it concerns."""

import random
from importlib import import_module

from . import launch
from .hooks import after_import


def start() -> None:
    asked = launch()
    if (seed := asked.get("script_seed")) is not None:
        random.seed(seed)
        after_import("numpy", lambda numpy: numpy.random.seed(seed))
    if asked["engine"] != "arm":
        return
    for theirs, ours in (
        ("spinn_utilities.config_holder", "configuration"),
        ("spinnman.spinnman_simulation", "machine"),
        ("spynnaker.pyNN", "session"),
    ):
        after_import(theirs, lambda module, ours=ours: import_module(f"vspin_arm.{ours}").install(module))  # type: ignore[misc]
