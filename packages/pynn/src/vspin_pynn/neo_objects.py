"""Recordings as Neo objects, with sPyNNaker's layout and annotations."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

import neo
import numpy as np
import quantities as pq
from neo.core.spiketrainlist import SpikeTrainList

from . import simulator
from .portability import is_plain_pynn
from .tracks import RewiringTrack, Track
from .values import Indices

if TYPE_CHECKING:
    from .populations import Population

REWIRINGS = ("formation", "elimination")


def rewiring_events(variable: str, kind: str, times_ms: Any, labels: list[str]) -> neo.Event:
    """`kind` is one of `REWIRINGS`."""
    return neo.Event(
        times=times_ms, labels=labels, units="ms", name=f"{variable}_{kind[:4]}", description=f"Synapse {kind} events"
    )


@dataclass
class Segment:
    """What one population recorded between two resets."""

    number: int
    tracks: dict[str, Track]
    ticks: int = 0
    annotations: dict[str, Any] = field(default_factory=dict)
    started: datetime = field(default_factory=datetime.now)


class NeoMaker:
    """For the neurons `indices` of a population, in that order."""

    def __init__(self, population: Population, indices: Indices) -> None:
        self._population = population
        self._indices = indices
        self._dt = population.state.dt

    def ms(self, ticks: Any) -> Any:
        """Rounded, so that tick 3 of 0.1 ms is at 0.3."""
        return np.round(ticks * self._dt, 9)

    def block(self, read: list[tuple[Segment, list[str]]], annotations: dict[str, Any]) -> neo.Block:
        population = self._population
        block = neo.Block(name=population.label, description=repr(population))
        facts = {
            "size": population.size,
            "first_index": 0,
            "last_index": population.size,
            "first_id": population.first_id,
            "last_id": population.last_id,
            "label": population.label,
            "simulator": simulator.name,
            "dt": self._dt,
            "mpi_processes": 1,
        }
        block.annotate(**{**facts, **population.annotations, **annotations})
        block.segments.extend([self._segment(segment, names) for segment, names in read])
        block.rec_datetime = read[0][0].started if read else None
        return block

    def _segment(self, segment: Segment, names: list[str]) -> neo.Segment:
        made = neo.Segment(f"segment{segment.number}", rec_datetime=segment.started, **segment.annotations)
        for name in names:
            track = segment.tracks[name]
            if name == "spikes":
                made.spiketrains = SpikeTrainList(self._trains(track, segment.ticks, made), parent=made)
            elif isinstance(track, RewiringTrack):
                for kind in REWIRINGS:
                    ticks, pre, post = track.events(kind == "formation")
                    labels = [f"{source}_{target}_{kind}" for source, target in zip(pre, post, strict=True)]
                    made.events.append(rewiring_events(name, kind, self.ms(ticks), labels))
                    # For the CSV form. As an annotation it would be one more than sPyNNaker gives.
                    made.events[-1].span_ms = (self.ms(track.first_tick), self.ms(segment.ticks))
            # PyNN cannot merge a signal without columns into an assembly's.
            elif len(track.among(self._indices)) > 0 or not is_plain_pynn():
                made.analogsignals.append(self._signal(name, track, segment.ticks))
        return made

    def _rate(self, track: Track) -> pq.Quantity:
        return 1000 / self.ms(track.interval_ticks) * pq.Hz

    def _trains(self, track: Track, end_tick: int, segment: neo.Segment) -> list[neo.SpikeTrain]:
        """One for each neuron, recorded or not."""
        senders, ticks = track.spikes(self._indices)
        # Neo slices a train over ten times faster than it makes one.
        every_spike = neo.SpikeTrain(
            self.ms(ticks) * pq.ms,
            t_start=self.ms(track.first_tick) * pq.ms,
            # With a sampling interval, a spike carries the time of the next sample.
            t_stop=self.ms(ticks.max(initial=end_tick)) * pq.ms,
            sampling_rate=self._rate(track),
        )
        starts, ends = np.searchsorted(senders, self._indices), np.searchsorted(senders, self._indices, "right")
        trains = []
        for index, start, end in zip(self._indices.tolist(), starts, ends, strict=True):
            train = every_spike[start:end]
            train.annotations = {
                "source_population": self._population.label,
                "source_index": index,
                "source_id": self._population.first_id + index,
            }
            train.segment = segment
            trains.append(train)
        return trains

    def _signal(self, name: str, track: Track, end_tick: int) -> neo.AnalogSignal:
        neurons = track.among(self._indices)
        cells = neurons + self._population.first_id
        return neo.AnalogSignal(
            track.samples(neurons, end_tick),
            units=self._population.find_units(name) or "dimensionless",
            t_start=self.ms(track.first_sample * track.interval_ticks) * pq.ms,
            sampling_rate=self._rate(track),
            name=name,
            array_annotations={"channel_index": neurons.copy()} if len(neurons) > 0 else {},
            source_population=self._population.label,
            source_ids=cells.tolist(),
            channel_ids=cells,
            channel_names=neurons,
        )
