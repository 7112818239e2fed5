"""sPyNNaker's module names, answered by our modules. The files in `spellings` call this when imported."""

import os
import sys
from importlib import import_module
from types import ModuleType

_INSIDE_SPYNNAKER = {
    "": "",
    ".connections": ".connections",
    ".exceptions": ".exceptions",
    ".external_devices": ".external_devices",
    ".extra_algorithms.splitter_components": ".hints",
    ".extra_models": ".extra_models",
    ".models.populations": ".populations",
    ".models.projection": ".projections",
    ".models.utility_models.spike_injector": ".sources",
    ".random_distribution": "",
    ".utilities.neo_compare": ".neo_compare",
    ".utilities.neo_convertor": ".neo_convertor",
    ".utilities.neo_csv": ".neo_files",
    ".utilities.utility_calls": ".utility_calls",
}

_ALIASES = {
    "spynnaker": {f".pyNN{theirs}": ours for theirs, ours in _INSIDE_SPYNNAKER.items()},
    "spynnaker8": _INSIDE_SPYNNAKER,
    "pacman": {".model.partitioner_splitters": ".hints", ".exceptions": ".exceptions"},
    "spinn_front_end_common": {".utilities.exceptions": ".exceptions"},
    "spinn_utilities": {".exceptions": ".exceptions"},
}
#: Libraries of which a script may use other parts. Where the real one is installed, those still come from it.
_SHARED = ("spinn_front_end_common", "spinn_utilities")
_SPECIAL = ("__all__", "__getattr__")


def register(root: str) -> None:
    """Fills the module `root`, which is being imported, and the modules under it."""
    for theirs, ours in _ALIASES[root].items():
        source = vars(import_module(f"vspin_pynn{ours}"))
        public = {name: value for name, value in source.items() if name in _SPECIAL or not name.startswith("_")}
        vars(_package(root + theirs)).update(public)


def _package(name: str) -> ModuleType:
    module = sys.modules.setdefault(name, ModuleType(name))
    folders = (os.path.join(folder, *name.split(".")) for folder in sys.path)
    module.__path__ = list(filter(os.path.isdir, folders)) if name.startswith(_SHARED) else []
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(_package(parent), child, module)
    return module
