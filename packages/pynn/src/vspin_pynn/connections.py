"""Live connections in the script's own process. They go through the link to vspin, and open no socket."""

from __future__ import annotations

import itertools
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .errors import ConfigurationException
from .live import NOTIFY_PORT, open_connections
from .populations import Population
from .simulator import State

Callback = Callable[..., object]
# Ports from the top of the range, where no outside program is likely to be, stand in for those that the system picks.
_unused_ports = itertools.count(2**16 - 1, -1)


class LiveConnection:
    def __init__(self, receive_labels: Iterable[str] | None, send_labels: Iterable[str] | None, port: int | None):
        self._receive_labels = list(receive_labels or ())
        self._send_labels = list(send_labels or ())
        #: Only an identifier, which scripts hand to `database_notify_port_num`.
        self.local_port: int = port or next(_unused_ports)
        self.local_ip_address = "127.0.0.1"
        self._callbacks: dict[str, list[tuple[str, Callback]]] = defaultdict(list)
        self._state: State | None = None
        self._populations: dict[str, Population] = {}
        open_connections.append(self)

    def add_receive_label(self, label: str) -> None:
        self._receive_labels.append(label)

    def add_send_label(self, label: str) -> None:
        self._send_labels.append(label)

    def _add(self, moment: str, label: str, callback: Callback) -> None:
        if label not in self._receive_labels + self._send_labels:
            raise ConfigurationException(f"{label!r} is not one of this connection's labels")
        self._callbacks[moment].append((label, callback))

    def add_init_callback(self, label: str, init_callback: Callback) -> None:
        """Called before each run with the label, the size, the run time and the timestep."""
        self._add("init", label, init_callback)

    def add_start_resume_callback(self, label: str, start_resume_callback: Callback) -> None:
        """Called on a thread of its own as each run starts, with the label and this connection."""
        self._add("start", label, start_resume_callback)

    add_start_callback = add_start_resume_callback

    def add_pause_stop_callback(self, label: str, pause_stop_callback: Callback) -> None:
        self._add("stop", label, pause_stop_callback)

    def add_receive_callback(self, label: str, live_event_callback: Callback, translate_key: bool = True) -> None:
        """Called with the label, the number of the time step, and the neurons that fired in it."""
        if not translate_key:
            raise NotImplementedError("translate_key=False is not supported: callbacks receive neuron indices")
        self._add("receive", label, live_event_callback)

    def close(self) -> None:
        if self in open_connections:
            open_connections.remove(self)
        self._populations = {}

    def _can_send_to(self, state: State, population: Population) -> bool:
        raise NotImplementedError

    def prepare(self, state: State, ms: float) -> None:
        """Finds this connection's populations, and calls the init callbacks."""
        self._state = state
        received = {p.label: p for p in state.live.outputs if p.label in self._receive_labels}
        sent = {p.label: p for p in state.populations if p.label in self._send_labels and self._can_send_to(state, p)}
        for label in (set(self._receive_labels) - received.keys()) | (set(self._send_labels) - sent.keys()):
            state.warn_once(f"A live connection names {label!r}, but no such population is set up for it")
        self._populations = received | sent
        for label, callback in self._due("init"):
            callback(label, self._populations[label].size, ms, state.dt)

    def _due(self, moment: str) -> list[tuple[str, Callback]]:
        return [(label, callback) for label, callback in self._callbacks[moment] if label in self._populations]

    def started(self) -> None:
        for label, callback in self._due("start"):
            threading.Thread(target=callback, args=(label, self), daemon=True).start()

    def stopped(self) -> None:
        for label, callback in self._due("stop"):
            callback(label, self)

    def received(self, label: str, tick: int, neurons: list[int]) -> None:
        for wanted, callback in self._due("receive"):
            if wanted == label:
                callback(label, tick, list(neurons))

    def _send(self, op: str, label: str, neurons: Any, **more: object) -> None:
        if label not in self._send_labels:
            raise ConfigurationException(f"{label!r} is not one of this connection's labels to send to")
        population = self._populations.get(label)
        if population is None or not population.state.live.is_running:
            if self._state is None:
                raise ConfigurationException("Nothing is running yet. Send from a start callback.")
            self._state.warn_once(f"What was sent to {label!r} while nothing ran was dropped")
            return
        indices = np.asarray(neurons, dtype=np.int64)
        if ((indices < 0) | (indices >= population.size)).any():
            raise ConfigurationException(f"{label!r} has the neurons 0 to {population.size - 1}, not {neurons}")
        population.state.link.call(op, population=population.number, neurons=indices.astype(np.uint32), **more)


class SpynnakerLiveSpikesConnection(LiveConnection):
    """Receives spikes from populations with live output, and sends spikes to injectors."""

    def __init__(
        self,
        receive_labels: Iterable[str] | None = None,
        send_labels: Iterable[str] | None = None,
        local_host: str | None = None,
        local_port: int | None = NOTIFY_PORT,
    ) -> None:
        super().__init__(receive_labels, send_labels, local_port)

    def _can_send_to(self, state: State, population: Population) -> bool:
        return bool(population.celltype.definition == "SpikeInjector")

    def send_spike(self, label: str, neuron_id: int, send_full_keys: bool = False) -> None:
        self.send_spikes(label, [neuron_id])

    def send_spikes(self, label: str, neuron_ids: Iterable[int], send_full_keys: bool = False) -> None:
        self._send("inject", label, list(neuron_ids))


class SpynnakerPoissonControlConnection(LiveConnection):
    """Sets the rates of Poisson sources that have live rate control."""

    def __init__(
        self,
        poisson_labels: Iterable[str] | None = None,
        local_host: str | None = None,
        local_port: int | None = NOTIFY_PORT,
        control_label_extension: str = "_control",
    ) -> None:
        super().__init__(None, poisson_labels, local_port)

    add_poisson_label = LiveConnection.add_send_label

    def _can_send_to(self, state: State, population: Population) -> bool:
        return population in state.live.controlled

    def set_rate(self, label: str, neuron_id: int, rate: float) -> None:
        self.set_rates(label, [(neuron_id, rate)])

    def set_rates(self, label: str, neuron_id_rates: Iterable[tuple[int, float]]) -> None:
        table = np.array(list(neuron_id_rates), dtype=float).reshape(-1, 2)
        if not (np.isfinite(table[:, 1]) & (table[:, 1] >= 0)).all():
            raise ConfigurationException("A rate must be a number of Hz, 0 or more")
        self._send("rates", label, table[:, 0], rates=table[:, 1])
