"""Neo blocks as plain arrays, under the names of sPyNNaker's `neo_convertor`."""

from collections.abc import Sequence
from typing import Any

import neo
import numpy as np
import quantities as pq

from .values import Floats


def convert_spiketrains(spiketrains: Sequence[neo.SpikeTrain]) -> Floats:
    """Rows of neuron and time."""
    rows = [np.column_stack(np.broadcast_arrays(t.annotations["source_index"], t.magnitude)) for t in spiketrains]
    return np.concatenate([np.empty((0, 2)), *rows])


def _neurons_of(signal: neo.AnalogSignal) -> Any:
    """The array annotation follows a signal that is sliced or merged."""
    return signal.array_annotations.get("channel_index", signal.annotations.get("channel_names"))


def convert_analog_signal(signal_array: neo.AnalogSignal, time_unit: pq.Quantity = pq.ms) -> Floats:
    """Rows of neuron, time and value."""
    neurons, times = np.meshgrid(
        _neurons_of(signal_array), signal_array.times.rescale(time_unit).magnitude, indexing="ij"
    )
    return np.column_stack((neurons.ravel(), times.ravel(), signal_array.magnitude.T.ravel()))


def convert_data(data: neo.Block, name: str, run: int = 0) -> Floats:
    if run >= len(data.segments):
        raise ValueError(f"There is no run {run}: the block has {len(data.segments)}, counted from 0")
    if name == "spikes":
        return convert_spiketrains(data.segments[run].spiketrains)
    signals = data.segments[run].filter(name=name)
    if not signals:
        raise ValueError(f"The block holds no signal called {name}")
    return convert_analog_signal(signals[0])


def convert_data_list(data: neo.Block, name: str, runs: Sequence[int] | None = None) -> list[Floats]:
    return [convert_data(data, name, run) for run in (range(len(data.segments)) if runs is None else runs)]


def convert_v_list(data: neo.Block, runs: Sequence[int] | None = None) -> list[Floats]:
    return convert_data_list(data, "v", runs)


def convert_gsyn_exc_list(data: neo.Block, runs: Sequence[int] | None = None) -> list[Floats]:
    return convert_data_list(data, "gsyn_exc", runs)


def convert_gsyn_inh_list(data: neo.Block, runs: Sequence[int] | None = None) -> list[Floats]:
    return convert_data_list(data, "gsyn_inh", runs)


def convert_spikes(neo: neo.Block, run: int = 0) -> Floats:
    return convert_data(neo, "spikes", run)


def convert_gsyn(gsyn_exc: neo.Block, gsyn_inh: neo.Block) -> Floats:
    """Rows of neuron, time, excitatory and inhibitory value."""
    excitatory, inhibitory = convert_data(gsyn_exc, "gsyn_exc"), convert_data(gsyn_inh, "gsyn_inh")
    if not np.array_equal(excitatory[:, :2], inhibitory[:, :2]):
        raise ValueError("gsyn_exc and gsyn_inh were recorded from different neurons or at different times")
    return np.column_stack((excitatory, inhibitory[:, 2]))


def count_spiketrains(spiketrains: Sequence[neo.SpikeTrain]) -> int:
    return sum(len(train) for train in spiketrains)


def count_spikes(neo: neo.Block) -> int:
    return count_spiketrains(neo.segments[0].spiketrains)
