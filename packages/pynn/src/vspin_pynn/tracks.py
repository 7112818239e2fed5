"""The recorded pieces of one variable in one segment, put together when they are asked for."""

import math

import numpy as np

from .link import Message
from .values import Floats, Indices


class Track:
    def __init__(self, neurons: Indices, interval_ticks: int) -> None:
        #: Ascending.
        self.neurons = neurons
        self.interval_ticks = interval_ticks
        #: Above zero once the track has been cleared.
        self.first_tick = 0
        self.chunks: list[Message] = []

    def add(self, chunk: Message) -> None:
        self.chunks.append(chunk)

    def clear(self, now_ticks: int) -> None:
        self.chunks = []
        self.first_tick = now_ticks

    def among(self, indices: Indices) -> Indices:
        """Those of `indices` that were recorded."""
        return indices[np.isin(indices, self.neurons)]

    def spikes(self, indices: Indices) -> tuple[Indices, Indices]:
        """Neurons and ticks, by neuron and then time."""
        nothing = [np.empty(0, np.intp)]
        neurons = np.concatenate(nothing + [chunk["neurons"] for chunk in self.chunks])
        ticks = np.concatenate(nothing + [chunk["ticks"] for chunk in self.chunks])
        wanted = np.flatnonzero(np.isin(neurons, indices))
        # One neuron's spikes arrive in order of time. NumPy sorts 16-bit keys by radix, in linear time.
        for shift in (0, 16):
            wanted = wanted[np.argsort((neurons[wanted] >> shift).astype(np.uint16), kind="stable")]
        return neurons[wanted], ticks[wanted]

    @property
    def first_sample(self) -> int:
        return math.ceil(self.first_tick / self.interval_ticks)

    def samples(self, indices: Indices, end_tick: int) -> Floats:
        """A row for each sample and a column for each of `indices`, which must have been recorded."""
        values = np.empty((math.ceil(end_tick / self.interval_ticks) - self.first_sample, len(self.neurons)))
        for chunk in self.chunks:
            block = chunk["values"].reshape(-1, chunk["columns"])
            row, column = chunk["firstSample"] - self.first_sample, chunk["firstColumn"]
            target = values[row : row + len(block), column : column + chunk["columns"]]
            np.multiply(block, chunk["unit"], out=target, dtype=float)
        return values if np.array_equal(indices, self.neurons) else values[:, np.searchsorted(self.neurons, indices)]


class CoreTrack(Track):
    """Has a column for each core, counted from 0, which `neurons` lists once the first pieces have come."""

    def __init__(self) -> None:
        super().__init__(np.empty(0, np.intp), 1)

    def add(self, chunk: Message) -> None:
        super().add(chunk)
        self.neurons = np.arange(max(len(self.neurons), chunk["firstColumn"] + chunk["columns"]))

    def among(self, indices: Indices) -> Indices:
        return self.neurons


class RewiringTrack(Track):
    """The synapses onto a population that were formed or eliminated."""

    def __init__(self) -> None:
        super().__init__(np.empty(0, np.intp), 1)

    def events(self, formed: bool) -> tuple[Indices, Indices, Indices]:
        """Ticks, sources and targets, ordered by those."""
        ticks, pre, post, kinds = (
            np.concatenate([np.empty(0, np.intp), *(chunk[column] for chunk in self.chunks)])
            for column in ("ticks", "pre", "post", "formed")
        )
        order = np.lexsort((post, pre, ticks))
        order = order[kinds[order] == formed]
        return ticks[order], pre[order], post[order]
