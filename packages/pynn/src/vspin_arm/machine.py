"""Brings the emulated board up when the toolchain first wants a machine, by which time it knows how large a one."""

from typing import Any

import spinn_utilities
from spinn_utilities.config_holder import has_config_option, set_config
from spinnman.data import SpiNNManDataView as View

from .configuration import OVERRIDES
from .hooks import before
from .link import link


def install(module: Any) -> None:
    before(module.SpiNNManSimulation, "_get_known_machine", _override)
    before(module.SpiNNManSimulation, "_get_transceiver", _boot)


def _override(*_arguments: object, **_named: object) -> None:
    """Again, since a script can change the configuration after `setup`."""
    if View.has_transceiver():
        return
    for (section, option), value in OVERRIDES.items():
        if has_config_option(section, option):
            set_config(section, option, value)


def _boot(*_arguments: object, **_named: object) -> None:
    if View.has_transceiver():
        return
    _override()
    address = link().call(
        "boot",
        firmware="4.0.0",
        toolchain=spinn_utilities.__file__,
        boards=View.get_n_boards_required() if View.has_n_boards_required() else None,
        chips=View.get_n_chips_needed() if View.has_n_chips_needed() else None,
    )
    set_config("Machine", "machine_name", address)
