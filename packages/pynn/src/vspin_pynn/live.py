"""The live side of a simulation: what goes out and comes in, and the callbacks around each run."""

from __future__ import annotations

import contextlib
import queue
import threading
import traceback
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import ConfigurationException
from .link import Message

if TYPE_CHECKING:
    from .connections import LiveConnection
    from .populations import Population
    from .simulator import State

NOTIFY_PORT = 19999

#: Scripts may make a connection before `setup`, and use it for several simulations.
open_connections: list[LiveConnection] = []

# A callback that cannot keep up loses frames, as it would lose packets, and memory stays bounded.
_MOST_WAITING_FRAMES = 10_000


def address(host: str | None, port: int | None) -> Message:
    """Leaves out what was not given, for vspin to fill in."""
    if port is not None and not 0 < port < 2**16:
        raise ConfigurationException(f"A port is a number from 1 to 65535, not {port}")
    return {name: value for name, value in (("host", host), ("port", port)) if value is not None}


class Live:
    def __init__(self, state: State) -> None:
        self._state = state
        self.outputs: list[Population] = []
        #: Populations whose spikes go out as EIEIO, each with a host or a port or both.
        self.addressed: list[tuple[Population, Message]] = []
        #: Poisson sources whose rates can be set, each with its UDP port, if it has one.
        self.controlled: dict[Population, int | None] = {}
        #: Where the script says that a program waits for the toolchain's handshake.
        self.clients: list[Message] = []
        self.is_running = False
        self._frames: queue.Queue[Any] = queue.Queue(_MOST_WAITING_FRAMES)
        self._dropped_frames = 0
        self._connections: list[LiveConnection] = []

    def to_file(self) -> Message | None:
        injectors = [each for each in self._state.populations if each.celltype.definition == "SpikeInjector"]
        if not (self.outputs or self.controlled or injectors):
            return None
        return {
            "populations": [population.number for population in self.outputs],
            "input": bool(self.controlled or injectors),
            "udp": self._udp_options(injectors),
        }

    def _udp_options(self, injectors: list[Population]) -> Message:
        own_ports = {connection.local_port for connection in open_connections}
        clients = [client for client in self.clients if client["port"] not in own_ports]
        addressed = [population for population, _ in self.addressed]
        outputs = self.addressed + [(each, {}) for each in self.outputs if clients and each not in addressed]
        ports = {**{injector: injector.udp["port"] for injector in injectors}, **self.controlled}
        return {
            "outputs": [{"population": population.file_label, **to} for population, to in outputs],
            "inputs": [
                {"population": population.file_label, **address(None, port)}
                for population, port in ports.items()
                if clients or port is not None
            ],
            "keys": {each.file_label: key for each in injectors if (key := each.udp["virtual_key"]) is not None},
            "notify": clients,
        }

    def receive(self, spikes: Any) -> None:
        try:
            self._frames.put_nowait(spikes)
        except queue.Full:
            self._dropped_frames += 1

    @contextlib.contextmanager
    def running(self, ms: float) -> Iterator[None]:
        """Around a run: start callbacks before it, received spikes during it, stop callbacks after it."""
        self._connections = connections = list(open_connections) if ms > 0 else []
        if self.clients and ms > 0:
            self._state.link.call("announce", ms=ms)
        if not self.outputs and not connections:
            yield
            return
        for connection in connections:
            connection.prepare(self._state, ms)
        deliverer = threading.Thread(target=self._deliver, args=(connections,), name="vspin spikes", daemon=True)
        deliverer.start()
        self.is_running = True
        try:
            yield
        finally:
            self.is_running = False
            self._frames.put(None)
            deliverer.join()
            for connection in connections:
                connection.stopped()
            if self._dropped_frames:
                self._state.warn_once("Receive callbacks were too slow, and missed spikes. Do less work in them.")

    def started(self) -> None:
        """Call once the run has been asked for, so that what the callbacks send comes after that."""
        for connection in self._connections:
            connection.started()

    def _deliver(self, connections: list[LiveConnection]) -> None:
        while (frame := self._frames.get()) is not None:
            spikes = frame.reshape(-1, 3)
            for tick, number in np.unique(spikes[:, :2], axis=0).tolist():
                neurons = spikes[(spikes[:, 0] == tick) & (spikes[:, 1] == number), 2].tolist()
                for connection in connections:
                    try:
                        connection.received(self._state.populations[number].label, tick, neurons)
                    except Exception:
                        traceback.print_exc()
