"""sPyNNaker's module names, answered by our modules. The files in `spellings` call this when imported."""

import sys
from importlib import import_module
from types import ModuleType

_INSIDE_SPYNNAKER = {
    "": "",
    ".connections": ".connections",
    ".exceptions": ".errors",
    ".external_devices": ".external_devices",
    ".extra_algorithms.splitter_components": ".hints",
    ".extra_models": ".extra_models",
    ".models.utility_models.spike_injector": ".sources",
    ".utilities.neo_convertor": ".neo_convertor",
    ".utilities.utility_calls": ".utility_calls",
}

_ALIASES = {
    "spynnaker": {f".pyNN{theirs}": ours for theirs, ours in _INSIDE_SPYNNAKER.items()},
    "spynnaker8": _INSIDE_SPYNNAKER,
    "pacman": {".model.partitioner_splitters": ".hints"},
}
_SPECIAL = ("__all__", "__getattr__")


def register(root: str) -> None:
    """Fills the module `root`, which is being imported, and the modules under it."""
    for theirs, ours in _ALIASES[root].items():
        source = vars(import_module(f"vspin_pynn{ours}"))
        public = {name: value for name, value in source.items() if name in _SPECIAL or not name.startswith("_")}
        vars(_package(root + theirs)).update(public)


def _package(name: str) -> ModuleType:
    module = sys.modules.setdefault(name, ModuleType(name))
    module.__path__ = []
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(_package(parent), child, module)
    return module
