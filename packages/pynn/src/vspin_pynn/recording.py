"""What a population records, and its recordings as Neo objects with sPyNNaker's annotations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

import neo
import numpy as np
import quantities as pq
from neo.core.spiketrainlist import SpikeTrainList
from numpy.typing import NDArray
from pyNN import errors, recording

from . import simulator
from .errors import ConfigurationException
from .link import Message
from .tracks import Track
from .values import Floats, Indices

if TYPE_CHECKING:
    from .populations import Population

_ON_A_BOARD = ("spikes", "v", "gsyn_exc", "gsyn_inh")


@dataclass
class _Segment:
    number: int
    tracks: dict[str, Track]
    ticks: int = 0
    annotations: dict[str, Any] = field(default_factory=dict)
    started: datetime = field(default_factory=datetime.now)

    def is_cleared(self) -> bool:
        return bool(self.tracks) and all(track.first_tick == self.ticks for track in self.tracks.values())


class Recorder(recording.Recorder):
    """Keeps the pieces that vspin sends during a run, so that they outlive the simulation."""

    _simulator = simulator
    population: Population

    def __init__(self, population: Population, file: object = None) -> None:
        super().__init__(population, file)
        self._state = population.state
        self._selected: dict[str, NDArray[np.bool_]] = {}
        self._interval_ticks: dict[str, int] = {}
        self._segments: list[_Segment] = []

    def select(self, variables: str | Iterable[str] | None, indices: Indices, interval_ms: float | None) -> None:
        """Adds neurons to what is recorded or, without variables, takes them out."""
        recordable = self.population.celltype.recordable
        # For a built-in cell, "all" means what a board can record of it.
        built_in = isinstance(self.population.celltype.definition, str)
        usual = [name for name in recordable if name in _ON_A_BOARD or not built_in]
        for name in list(self._selected) if variables is None else _names(variables, usual):
            if name in ("packets-per-timestep", "rewiring"):
                raise NotImplementedError(f"Recording {name} is not supported")
            if name not in recordable:
                raise errors.RecordingError(recording.Variable(name, None, None), self.population.celltype)
            before = self._selected.get(name, np.zeros(self.population.size, dtype=bool))
            after = before.copy()
            after[indices] = variables is not None
            interval = self._ticks_of(name, interval_ms)
            if (after != before).any() or interval != self._interval_ticks.get(name):
                self._state.change_structure("Changing what is recorded")
                self._selected[name], self._interval_ticks[name] = after, interval

    def _ticks_of(self, name: str, interval_ms: float | None) -> int:
        if interval_ms is None:
            return self._interval_ticks.get(name, 1)
        ticks = round(interval_ms / self._state.dt)
        if ticks < 1 or abs(ticks * self._state.dt - interval_ms) > 1e-6:
            raise ConfigurationException(f"sampling_interval must be a multiple of the {self._state.dt} ms timestep")
        return ticks

    def _new_tracks(self) -> dict[str, Track]:
        selected = self._selected.items()
        return {name: Track(np.flatnonzero(mask), self._interval_ticks[name]) for name, mask in selected if mask.any()}

    def to_file(self) -> list[Message]:
        entries = []
        for name, track in self._new_tracks().items():
            entry: Message = {"population": self.population.file_label, "variables": [name]}
            if len(track.neurons) < self.population.size:
                entry["neurons"] = track.neurons.astype(np.uint32)
            if track.interval_ticks > 1:
                entry["sampling_interval_ms"] = track.interval_ticks * self._state.dt
            entries.append(entry)
        return entries

    def open_segment(self) -> None:
        """Starts the present segment, or starts it again after a run of no time."""
        number = self._state.segment_counter
        self._segments = [*(old for old in self._segments if old.number < number), _Segment(number, self._new_tracks())]

    def add(self, chunk: Message) -> None:
        self._segments[-1].tracks[chunk.get("variable", "spikes")].chunks.append(chunk)

    def advance(self, ticks: int) -> None:
        self._segments[-1].ticks = ticks

    def store_to_cache(self, annotations: dict[str, Any] | None = None) -> None:
        """PyNN calls this at `reset`."""
        if self._state.running and self._segments:
            self._segments[-1].annotations.update(annotations or {})
        self._segments = [segment for segment in self._segments if not segment.is_cleared()]

    def get(
        self,
        variables: str | Iterable[str],
        gather: bool = False,
        filter_ids: Any = None,
        clear: bool = False,
        annotations: dict[str, Any] | None = None,
        locations: None = None,
    ) -> neo.Block:
        recorded = list(dict.fromkeys(name for segment in self._segments for name in segment.tracks))
        names = _names(variables, recorded)
        for name in names:
            self._require(name, recorded)
        indices = self._indices_of(filter_ids)
        block = neo.Block(name=self.population.label, description=repr(self.population))
        block.annotate(**{**self.metadata, "dt": self._state.dt, **(annotations or {})})
        block.segments.extend([self._to_neo(segment, names, indices) for segment in self._segments])
        block.rec_datetime = self._segments[0].started if self._segments else None
        if clear:
            self._clear(names)
        return block

    def _require(self, name: str, recorded: Iterable[str]) -> None:
        if name in recorded:
            return
        cure = "Call run() first" if name in self._selected else f"Call record({name!r}) before run()"
        raise ConfigurationException(f"Population {self.population.label!r} has no recording of {name}. {cure}.")

    def _indices_of(self, cells: Any) -> Indices:
        return self.population.indices if cells is None else cells.astype(np.intp) - int(self.population.first_id)

    def _clear(self, names: list[str]) -> None:
        for segment in self._segments:
            for name in segment.tracks.keys() & names:
                segment.tracks[name].clear(segment.ticks)
        present = self._state.segment_counter
        self._segments = [each for each in self._segments if each.number == present or not each.is_cleared()]

    def _to_neo(self, segment: _Segment, names: list[str], indices: Indices) -> neo.Segment:
        made = neo.Segment(f"segment{segment.number}", rec_datetime=segment.started, **segment.annotations)
        for name in names:
            track = segment.tracks.get(name)
            if track is None or len(neurons := track.among(indices)) == 0:
                continue
            if name == "spikes":
                made.spiketrains = SpikeTrainList(self._trains(track, neurons, segment.ticks, made), parent=made)
            else:
                made.analogsignals.append(self._signal(name, track, neurons, segment.ticks))
        return made

    def _ms(self, ticks: Any) -> Any:
        """Rounded, so that tick 3 of 0.1 ms is at 0.3."""
        return np.round(ticks * self._state.dt, 9)

    def _trains(self, track: Track, neurons: Indices, end_tick: int, segment: neo.Segment) -> list[neo.SpikeTrain]:
        senders, ticks = track.spikes(neurons)
        # Neo slices a train over ten times faster than it makes one.
        every_spike = neo.SpikeTrain(
            self._ms(ticks) * pq.ms,
            t_start=self._ms(track.first_tick) * pq.ms,
            # With a sampling interval, a spike carries the time of the next sample.
            t_stop=self._ms(ticks.max(initial=end_tick)) * pq.ms,
            sampling_rate=1000 / self._state.dt * pq.Hz,
        )
        starts, ends = np.searchsorted(senders, neurons), np.searchsorted(senders, neurons, "right")
        trains = []
        for index, start, end in zip(neurons.tolist(), starts, ends, strict=True):
            train, cell = every_spike[start:end], self.population.first_id + index
            train.annotations = {
                "source_population": self.population.label,
                "source_index": index,
                "source_id": cell,
            }
            train.segment = segment
            trains.append(train)
        return trains

    def _signal(self, name: str, track: Track, neurons: Indices, end_tick: int) -> neo.AnalogSignal:
        cells = neurons + int(self.population.first_id)
        return neo.AnalogSignal(
            track.samples(neurons, end_tick),
            units=self.population.celltype.units[name] or "dimensionless",
            t_start=self._ms(track.first_sample * track.interval_ticks) * pq.ms,
            sampling_period=self._ms(track.interval_ticks) * pq.ms,
            name=name,
            array_annotations={"channel_index": neurons.copy()},
            source_population=self.population.label,
            source_ids=cells.tolist(),
            channel_ids=cells,
            channel_names=neurons,
        )

    def _last_track(self, name: str) -> Track:
        self._require(name, self._segments[-1].tracks if self._segments else ())
        return self._segments[-1].tracks[name]

    def table(self, name: str, indices: Indices, as_matrix: bool) -> Floats:
        track = self._last_track(name)
        neurons = track.among(indices)
        if name == "spikes":
            senders, ticks = track.spikes(neurons)
            return np.column_stack((senders, self._ms(ticks)))
        values = track.samples(neurons, self._segments[-1].ticks)
        if as_matrix:
            return values
        times = self._ms((track.first_sample + np.arange(len(values))) * track.interval_ticks)
        return np.column_stack((np.repeat(neurons, len(times)), np.tile(times, len(neurons)), values.T.ravel()))

    def spike_counts(self, indices: Indices) -> dict[int, int]:
        track = self._last_track("spikes")
        neurons = track.among(indices)
        counts = np.bincount(track.spikes(neurons)[0], minlength=self.population.size)
        return dict(zip(neurons.tolist(), counts[neurons].tolist(), strict=True))

    def count(self, variable: str, gather: bool = True, filter_ids: Any = None) -> dict[int, int]:
        """By cell identifier, for an assembly."""
        if "spikes" not in self._selected:
            raise errors.NothingToWriteError
        counts = self.spike_counts(self._indices_of(filter_ids))
        return {self.population.first_id + index: count for index, count in counts.items()}


def _names(variables: str | Iterable[str], everything: Iterable[str]) -> list[str]:
    names = [variables] if isinstance(variables, str) else list(dict.fromkeys(variables))
    return list(everything) if "all" in names else names
