"""Follows the toolchain from `setup` to `end`, and tells vspin of each stage."""

import atexit
import functools
import os
import random
import sys
from typing import Any

import numpy as np
from spinn_front_end_common.interface.interface_functions.application_runner import _ApplicationRunner
from spinn_front_end_common.interface.provenance import ProvenanceWriter
from spinn_utilities.ordered_set import OrderedSet
from spynnaker.pyNN.data import SpynnakerDataView as View
from spynnaker.pyNN.data.spynnaker_data_view import _SpynnakerDataModel
from spynnaker.pyNN.spinnaker import SpiNNaker
from spynnaker.pyNN.utilities.neo_buffer_database import NeoBufferDatabase

from . import launch, mapping
from .hooks import after, before
from .link import link
from .results import Results

# The toolchain reads the routers three times in a run, and names the counters by when.
_AFTER_RUNNING = "Run"


class Session:
    """One simulation. Each public method is named in `install`, and takes the arguments of the call that it follows."""

    def __init__(self) -> None:
        self._flags = launch()["flags"]
        self._wants_synapses = "out" in self._flags or "summary" in launch()
        self._results: Results | None = None
        self._synapses_unread = False
        self._running = False
        self._provenance: mapping.Message = {"cores": [], "routers": [], "reports": []}
        _seed_unseeded_generators(link().call("setup")["seed"])

    def limit_neurons_per_core(self, *_arguments: object) -> None:
        if (most := self._flags.get("neuronsPerCore")) is None:
            return
        for population in View.iterate_populations():
            vertex = population._vertex
            if len(vertex.atoms_shape) == 1 and vertex.get_max_atoms_per_core() > most:
                vertex.set_max_atoms_per_dimension_per_core(most)

    def loaded(self, simulator: Any) -> None:
        if View.get_requires_mapping():
            described = mapping.describe(compressed=not simulator._compression_skipable(View.get_uncompressed()))
            link().call("mapped", mapping=described)
            self._results = Results(described, with_signals="out" in self._flags)
        link().call("loaded")
        self._synapses_unread = True

    def starting(self, _runner: Any) -> None:
        end = View.get_current_run_timesteps()
        link().call("start", ticks=None if end is None else end - View.get_first_machine_time_step())
        self._running = True

    def paused(self, *_arguments: object) -> None:
        link().call("pause", ticks=View.get_current_run_timesteps() - View.get_first_machine_time_step())

    def extracted(self, _simulator: Any) -> None:
        link().call("extracted", **self._provenance)
        self._provenance = {"cores": [], "routers": [], "reports": []}
        if self._results:
            self._results.ticks = View.get_current_run_timesteps()
        self._running, self._synapses_unread = False, True

    def core_counter(self, _writer: Any, x: int, y: int, p: int, description: str, the_value: object) -> None:
        if self._running and isinstance(the_value, int | np.integer):
            self._provenance["cores"].append([x, y, p, description, the_value])

    def router_counter(self, _writer: Any, x: int, y: int, description: str, the_value: int, *_more: object) -> None:
        if description.startswith(_AFTER_RUNNING):
            self._provenance["routers"].append([x, y, description.removeprefix(_AFTER_RUNNING), the_value])

    def report(self, _writer: Any, message: str) -> None:
        self._provenance["reports"].append(message)

    def clearing(self, database: Any, pop_label: str, variables: object) -> None:
        if self._results and database._database_file == database.default_database_file():
            self._results.send_recordings([pop_label], database)

    def resetting(self, _simulator: Any) -> None:
        if self._results and self._results.ticks > 0:
            self._results.send_recordings()
            self._results.open_segment()
            link().call("reset")

    def unloading(self, _simulator: Any = None) -> None:
        """The last chance to read the board and the toolchain's database."""
        if self._results is None:
            return
        self._results.send_recordings()
        if self._wants_synapses and self._synapses_unread and not self._running:
            self._synapses_unread = False
            self._results.send_synapses(with_weights=self._flags.get("weights", False))

    def end(self) -> None:
        try:
            self.unloading()
        finally:
            summary = link().call("end")["summary"]
            # When an exception ends the script, its message stays the last thing on the screen.
            if not hasattr(sys, "last_value") or hasattr(sys, "ps1"):
                sys.stderr.write(summary)


def _seed_unseeded_generators(seed: int) -> None:
    """The toolchain takes the cores' seeds from NumPy generators that it leaves to the system's entropy."""
    entropy = random.Random(seed)
    np.random.bit_generator.randbits = entropy.getrandbits  # type: ignore[attr-defined]


def _keep_the_order_of_making() -> None:
    """The toolchain holds populations and projections in sets, and a run file numbers them as the script made them."""
    model = _SpynnakerDataModel()
    model._populations, model._projections = OrderedSet(), OrderedSet()


_session: Session | None = None


def _follow(method: str) -> Any:
    return lambda *arguments, **named: _session and getattr(_session, method)(*arguments, **named)


def _forget() -> None:
    global _session
    _session = None


def _end(*_arguments: object) -> None:
    ending = _session
    _forget()
    if ending:
        ending.end()


def install(_module: Any) -> None:
    construct = SpiNNaker.__init__

    @functools.wraps(construct)
    def set_up(simulator: Any, **arguments: object) -> None:
        global _session
        _end()
        _session = Session()
        if (scale := launch()["flags"].get("timeScale")) is not None:
            arguments["time_scale_factor"] = scale
        construct(simulator, **arguments)
        _keep_the_order_of_making()

    SpiNNaker.__init__ = set_up
    before(SpiNNaker, "_clear_and_run", _follow("limit_neurons_per_core"))
    after(SpiNNaker, "_do_load", _follow("loaded"))
    before(_ApplicationRunner, "_send_sync_signal", _follow("starting"))
    after(SpiNNaker, "_execute_runner", _follow("paused"))
    after(SpiNNaker, "_do_extract_from_machine", _follow("extracted"))
    before(ProvenanceWriter, "insert_core", _follow("core_counter"))
    before(ProvenanceWriter, "insert_router", _follow("router_counter"))
    before(ProvenanceWriter, "insert_report", _follow("report"))
    before(NeoBufferDatabase, "clear_data", _follow("clearing"))
    before(SpiNNaker, "reset", _follow("resetting"))
    before(SpiNNaker, "_hard_reset", _follow("unloading"))
    before(SpiNNaker, "_stop_remove_data", _follow("unloading"))
    before(SpiNNaker, "_shutdown", _end)
    # For a script that never calls `end`.
    atexit.register(_end)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_forget)
