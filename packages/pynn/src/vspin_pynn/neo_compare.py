"""Asserts that two recordings are equal, under the names of sPyNNaker's `neo_compare`."""

from collections.abc import Sequence, Sized

import neo
import numpy as np
from numpy.typing import NDArray


def _equal_lengths(what: str, first: Sized, second: Sized) -> None:
    if len(first) != len(second):
        raise AssertionError(f"The numbers of {what} differ: {len(first)} and {len(second)}")


def _equal_arrays(what: str, first: NDArray[np.generic], second: NDArray[np.generic], same_length: bool) -> None:
    """Without `same_length`, only what both have is compared."""
    if same_length and first.shape != second.shape:
        raise AssertionError(f"The shapes of {what} differ: {first.shape} and {second.shape}")
    shared = tuple(slice(min(pair)) for pair in zip(first.shape, second.shape, strict=True))
    for place in map(tuple, np.argwhere(first[shared] != second[shared]).tolist()):
        raise AssertionError(f"The {what} differ at {place}: {first[place]} and {second[place]}")


def compare_spiketrain(spiketrain1: neo.SpikeTrain, spiketrain2: neo.SpikeTrain, *, same_length: bool = True) -> None:
    first, second = (train.annotations["source_index"] for train in (spiketrain1, spiketrain2))
    if first != second:
        raise AssertionError(f"The trains are of different neurons: {first} and {second}")
    _equal_arrays(f"spikes of neuron {first}", spiketrain1.magnitude, spiketrain2.magnitude, same_length)


def compare_spiketrains(
    spiketrains1: Sequence[neo.SpikeTrain],
    spiketrains2: Sequence[neo.SpikeTrain],
    *,
    same_data: bool = True,
    same_length: bool = True,
) -> None:
    if same_data or (len(spiketrains1) > 0 and len(spiketrains2) > 0):
        _equal_lengths("spike trains", spiketrains1, spiketrains2)
    for first, second in zip(spiketrains1, spiketrains2, strict=False):
        compare_spiketrain(first, second, same_length=same_length)


def compare_analogsignal(as1: neo.AnalogSignal, as2: neo.AnalogSignal, *, same_length: bool = True) -> None:
    if as1.name != as2.name:
        raise AssertionError(f"The signals are of different variables: {as1.name} and {as2.name}")
    first, second = (np.asarray(signal.annotations["channel_names"]) for signal in (as1, as2))
    _equal_arrays(f"neurons of {as1.name}", first, second, same_length)
    _equal_arrays(f"times of {as1.name}", as1.times.magnitude, as2.times.magnitude, same_length)
    _equal_arrays(f"values of {as1.name}", as1.magnitude, as2.magnitude, same_length)


def compare_segments(seg1: neo.Segment, seg2: neo.Segment, *, same_data: bool = True, same_length: bool = True) -> None:
    compare_spiketrains(seg1.spiketrains, seg2.spiketrains, same_data=same_data, same_length=same_length)
    first, second = ({signal.name: signal for signal in segment.analogsignals} for segment in (seg1, seg2))
    if same_data and first.keys() != second.keys():
        raise AssertionError(f"The segments hold different signals: {list(first)} and {list(second)}")
    for name in first.keys() & second.keys():
        compare_analogsignal(first[name], second[name], same_length=same_length)


def compare_blocks(
    neo1: neo.Block, neo2: neo.Block, *, same_runs: bool = True, same_data: bool = True, same_length: bool = True
) -> None:
    if same_runs:
        _equal_lengths("segments", neo1.segments, neo2.segments)
    for first, second in zip(neo1.segments, neo2.segments, strict=False):
        compare_segments(first, second, same_data=same_data, same_length=same_length)
