"""Hands vspin the recordings and synapses that the toolchain has read from the board."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from spynnaker.pyNN.data import SpynnakerDataView as View
from spynnaker.pyNN.models.neuron.synapse_dynamics import SynapseDynamicsNeuromodulation, SynapseDynamicsWeightChanger
from spynnaker.pyNN.utilities.neo_buffer_database import NeoBufferDatabase

from .link import link
from .mapping import Message

_VALUES_PER_MESSAGE = 2**20
_S16_15 = 2.0**-15
_DOPAMINE_STEPS = 2**11


class Results:
    """Those of one mapping. The toolchain returns all of a segment whenever it is asked, so it is asked late."""

    def __init__(self, mapping: Message, with_signals: bool) -> None:
        self._labels = [population["label"] for population in mapping["populations"]]
        self._recorders = [each for each in mapping["recorders"] if with_signals or each["variable"] == "spikes"]
        self._projections = list(View.iterate_projections())
        self.open_segment()

    def open_segment(self) -> None:
        self.ticks = 0
        self._sent_ticks = [0] * len(self._recorders)

    def send_recordings(self, labels: Collection[str] | None = None, database: Any = None) -> None:
        """Sends what is new in the present segment."""
        due = [
            number
            for number, recorder in enumerate(self._recorders)
            if self._sent_ticks[number] < self.ticks
            and (labels is None or self._labels[recorder["population"]] in labels)
        ]
        if due and database is None:
            with NeoBufferDatabase() as opened:
                self.send_recordings(labels, opened)
            return
        for number in due:
            recorder = self._recorders[number]
            send = self._send_spikes if recorder["variable"] == "spikes" else self._send_signal
            send(database, recorder, self._sent_ticks[number])
            self._sent_ticks[number] = self.ticks

    def _send_spikes(self, database: Any, recorder: Message, first_tick: int) -> None:
        spikes = database.spinnaker_get_data(self._labels[recorder["population"]], "spikes").reshape(-1, 2)
        ticks = np.rint(spikes[:, 1] / View.get_simulation_time_step_ms()).astype(np.uint32)
        new = np.flatnonzero((ticks >= first_tick) & (ticks < self.ticks))
        new = new[np.argsort(ticks[new], kind="stable")]
        for start in range(0, len(new), _VALUES_PER_MESSAGE):
            some = new[start : start + _VALUES_PER_MESSAGE]
            neurons = spikes[some, 0].astype(np.uint32)
            link().call("spikes", population=recorder["population"], ticks=ticks[some], neurons=neurons)

    def _send_signal(self, database: Any, recorder: Message, first_tick: int) -> None:
        label, neurons = self._labels[recorder["population"]], recorder["neurons"].tolist()
        samples = database.spinnaker_get_data(label, recorder["variable"], True, neurons)
        first, end = (math.ceil(ticks / recorder["interval_ticks"]) for ticks in (first_tick, self.ticks))
        # It holds the samples since the script last cleared it.
        held_from = max(0, end - len(samples))
        step = max(1, _VALUES_PER_MESSAGE // len(neurons))
        for start in range(max(first, held_from), end, step):
            values = samples[start - held_from : min(start + step, end) - held_from]
            raw = (values / _S16_15).astype(np.int32)
            is_raw = np.array_equal(raw * _S16_15, values)
            link().call(
                "signal",
                population=recorder["population"],
                variable=recorder["variable"],
                first_sample=start,
                columns=len(neurons),
                values=raw if is_raw else values.astype(np.float64),
                unit=_S16_15 if is_raw else 1,
            )

    def send_synapses(self, with_weights: bool) -> None:
        """Reads every projection back from the board, which is the only place that knows what was built."""
        for number, projection in enumerate(self._projections):
            edge = projection._projection_edge
            found = edge.post_vertex.get_connections_from_machine(edge, projection._synapse_information)
            link().call("synapses", projection=number, count=len(found))
            if not with_weights:
                continue
            found = found[np.lexsort((found["target"], found["source"]))]
            for start in range(0, len(found), _VALUES_PER_MESSAGE):
                some = found[start : start + _VALUES_PER_MESSAGE]
                link().call(
                    "weights",
                    projection=number,
                    first=start,
                    pre=some["source"].astype(np.uint32),
                    post=some["target"].astype(np.uint32),
                    weights=_weights_meant(projection, some["weight"].astype(np.float64)),
                    delays=some["delay"].astype(np.float64),
                )


def _weights_meant(projection: Any, weights: Any) -> Any:
    """Magnitudes, but for a changer's. The toolchain reads doses of dopamine by a receptor's scale, which is undone."""
    synapses = projection._synapse_information
    if isinstance(synapses.synapse_dynamics, SynapseDynamicsNeuromodulation):
        vertex = synapses.post_vertex
        return (
            weights * vertex.get_weight_scales(vertex.get_ring_buffer_shifts())[synapses.synapse_type] / _DOPAMINE_STEPS
        )
    return weights if isinstance(synapses.synapse_dynamics, SynapseDynamicsWeightChanger) else np.abs(weights)
