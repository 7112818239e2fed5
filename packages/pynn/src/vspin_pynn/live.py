"""The live side of a simulation: what goes out and comes in, and the callbacks around each run."""

from __future__ import annotations

import contextlib
import queue
import threading
import traceback
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .link import Message

if TYPE_CHECKING:
    from .connections import LiveConnection
    from .populations import Population
    from .simulator import State

#: Scripts may make a connection before `setup`, and use it for several simulations.
open_connections: list[LiveConnection] = []

# A callback that cannot keep up loses frames, as it would lose packets, and memory stays bounded.
_MOST_WAITING_FRAMES = 10_000


class Live:
    def __init__(self, state: State) -> None:
        self._state = state
        self.outputs: list[Population] = []
        self.controlled: list[Population] = []
        self.udp_outputs: list[Message] = []
        self.udp_inputs: list[Message] = []
        self.is_running = False
        self._frames: queue.Queue[Any] = queue.Queue(_MOST_WAITING_FRAMES)
        self._dropped_frames = 0
        self._connections: list[LiveConnection] = []

    def to_file(self) -> Message | None:
        injectors = [p for p in self._state.populations if p.celltype.definition == "SpikeInjector"]
        if not (self.outputs or self.controlled or injectors):
            return None
        listening = [
            {"population": p.number, "port": p.udp["port"], "key": p.udp["virtual_key"]}
            for p in injectors
            if p.udp["port"] is not None
        ]
        return {
            "populations": [population.number for population in self.outputs],
            "input": bool(self.controlled or injectors),
            "udp_outputs": self.udp_outputs,
            "udp_inputs": self.udp_inputs + listening,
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
