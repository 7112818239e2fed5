"""One simulation, from `setup` to `end`: what the script has built, and how far the board has run it."""

from __future__ import annotations

import configparser
import contextlib
import math
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyNN import common
from pyNN.random import NumpyRNG

from .errors import warn
from .exceptions import SimulatorNotSetupException, SimulatorShutdownException
from .link import Message, link
from .live import Live
from .portability import not_on_board

if TYPE_CHECKING:
    from .electrodes import CurrentSource
    from .populations import Population
    from .projections import Projection

_LONGEST_LABEL = 180

name = "vspin"
# PyNN's base classes read `simulator.state`.
state: State | None = None


def current() -> State:
    """The simulation under way."""
    if state is None or state.ended:
        error = SimulatorShutdownException if state else SimulatorNotSetupException
        raise error("There is no simulation under way. Call setup() first.")
    return state


def _forget() -> None:
    """A simulation stays with the process that set it up."""
    global state
    state = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)


def _refuses_seeded_rng(configs: list[str]) -> bool:
    """A configuration can tell sPyNNaker to pass over a seeded generator that it cannot use."""
    parser = configparser.RawConfigParser(strict=False)
    with contextlib.suppress(configparser.Error, ValueError):
        parser.read(configs)
        return parser.getboolean("Simulation", "error_on_non_spynnaker_pynn", fallback=True)
    return True


class State(common.control.BaseState):
    """The network is sent when it is first needed, and again if it changes while the clock is at zero."""

    num_processes = 1
    mpi_rank = 0

    def __init__(self, timestep: float, min_delay: float, options: Message) -> None:
        super().__init__()
        self.dt = timestep
        self.min_delay = min_delay
        self.link = link()
        reply = self.link.call("setup", **options)
        self.seed: int = reply["seed"]
        self.is_fixed_point: bool = reply["arithmetic"] == "s16.15"
        self.keeps_quirks: bool = reply["keeps_quirks"]
        self.refuses_seeded_rng = _refuses_seeded_rng(options["configs"])
        self.check("setup", populations=[{"size": 1, "cell_type": "SpikeSourceArray"}])
        self.link.on_event = self._receive
        self.rng = NumpyRNG(self.seed)
        self.populations: list[Population] = []
        self.projections: list[Projection] = []
        self.current_sources: list[CurrentSource] = []
        self.neurons_per_core: dict[type, Any] = {}
        self.synapse_cores: dict[type, int | None] = {}
        self.live = Live(self)
        self.ticks = 0
        self.segment_counter = 0
        self.ended = False
        self.has_run = False
        #: What waits for the first run, to be done once the network is loaded for it.
        self.at_first_run: list[Callable[[], None]] = []
        #: How often the network has been mapped.
        self.loads = 0
        self._loaded = False
        #: A change that the board cannot take on until it is reset.
        self._needs_reset: str | None = None
        self._board_has_run = False
        self._population_labels: set[str] = set()
        self._renamed = 0
        self._currents_changed = False
        self._labels: dict[str, int] = {}
        self._warned: set[str] = set()

    @property
    def t(self) -> float:
        return round(self.ticks * self.dt, 9)

    def unique_label(self, label: str) -> str:
        """Scripts may use a label twice, or make it long, and a network file may not."""
        label = "".join(filter(str.isprintable, label))[:_LONGEST_LABEL] or "unnamed"
        self._labels[label] = uses = self._labels.get(label, 0) + 1
        while uses > 1 and f"{label} ({uses})" in self._labels:
            uses += 1
        unique = label if uses == 1 else f"{label} ({uses})"
        self._labels.setdefault(unique, 1)
        return unique

    def population_label(self, label: str) -> str:
        """As in sPyNNaker, a label that is taken gets a number, from one count for all labels."""
        unique = label
        while unique in self._population_labels:
            self._renamed += 1
            unique = f"{label}{self._renamed}"
        self._population_labels.add(unique)
        return unique

    def warn_if_ended(self, what: str) -> None:
        if self.ended:
            not_on_board(f"{what} after end()", "Do it before end(), and keep the result")

    def warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(message)

    def check(self, subject: str, **network: object) -> None:
        """Has vspin check a part of the network now, so that a mistake is raised at the line that made it."""
        self.link.call("check", subject=subject, network={"timestep_ms": self.dt, **network})

    def change_structure(self, change: str) -> None:
        """Call before a change that needs the network to be mapped again."""
        self._require_open()
        if self.ticks > 0:
            self._needs_reset = self._needs_reset or change
        else:
            self._loaded = False

    def require_mapped(self) -> None:
        if self._needs_reset:
            raise NotImplementedError(f"{self._needs_reset} between runs needs a reset() first, as on a board")

    def change_values(self) -> None:
        """Call before a change of values. Until the first run, they still bear on the mapping and weight scales."""
        self._require_open()
        self._loaded = self._loaded and self._board_has_run

    def change_currents(self) -> None:
        self.change_values()
        self._currents_changed = True

    def load(self) -> None:
        """Brings the board up to date with the script."""
        self._require_open()
        if self._loaded:
            if not self._needs_reset:
                self._send_changes()
            return
        self.require_mapped()
        for population in self.populations:
            population.check_shape()
        network = {
            "timestep_ms": self.dt,
            "populations": [population.to_file() for population in self.populations],
            "projections": [part for projection in self.projections for part in projection.to_file()],
            "current_sources": self._currents(),
            "record": [entry for population in self.populations for entry in population.recorder.to_file()],
        }
        packets = [population.number for population in self.populations if population.recorder.counts_packets]
        self.link.call("load", network=network, live=self.live.to_file(), packets=packets)
        self.loads += 1
        for population in self.populations:
            population.values.forget_changes()
        self._loaded, self._board_has_run, self._currents_changed = True, False, False

    def run_until(self, time_ms: float) -> None:
        if not self.populations:
            self.ticks = round(time_ms / self.dt)
            return
        self.require_mapped()
        self.load()
        while self.at_first_run:
            self.at_first_run.pop(0)()
        self.has_run = True
        for population in self.populations:
            population.values.send_state()
        if self.ticks == 0:
            for population in self.populations:
                population.recorder.open_segment()
        self.running = True
        ms = max(0.0, time_ms - self.t)
        self._board_has_run = self._board_has_run or ms > 0
        with self.live.running(ms):
            self._run(ms if math.isinf(ms) else math.ceil(round(ms / self.dt, 5)) * self.dt)

    def reset(self) -> None:
        if self._loaded and self.ticks > 0:
            self.link.call("step", step={"op": "reset"})
        self.segment_counter += self.running
        self.ticks, self.running = 0, False
        if self._needs_reset:
            self._loaded, self._needs_reset = False, None
        for population in self.populations:
            population.values.reset()

    def end(self) -> str:
        """Returns the summary."""
        self.ended = True
        return str(self.link.call("end")["summary"]) if self.link.alive else ""

    def _run(self, ms: float) -> None:
        """Ctrl-C stops the board before it reaches the script, so that what has run can be read and saved."""
        reply = self.link.start("step", step={"op": "run", "ms": ms})
        self.live.started()
        interrupt = None
        while not reply.done():
            try:
                reply.exception()
            except KeyboardInterrupt as caught:
                interrupt = caught
                self.link.start("stop")
        self.ticks = reply.result()
        for population in self.populations:
            population.recorder.advance(self.ticks)
        if interrupt:
            raise interrupt

    def _send_changes(self) -> None:
        steps = [step for population in self.populations for step in population.values.take_changes()]
        if self._currents_changed:
            steps.append({"op": "currents", "current_sources": self._currents()})
            self._currents_changed = False
        for step in steps:
            self.link.call("step", step=step)

    def _currents(self) -> list[Message]:
        return [entry for source in self.current_sources for entry in source.to_file()]

    def _receive(self, event: dict[str, Any]) -> None:
        if event["event"] == "recording":
            self.populations[event["population"]].recorder.add(event)
        else:
            self.live.receive(event["spikes"])

    def _require_open(self) -> None:
        if self.ended:
            raise SimulatorShutdownException("This belongs to a simulation that has ended. Only its recordings remain.")
