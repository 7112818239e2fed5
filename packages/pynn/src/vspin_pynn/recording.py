"""What a population records, and its recordings in the forms that sPyNNaker returns."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import neo
import numpy as np
from numpy.typing import NDArray
from pyNN import errors, recording

from .errors import warn
from .exceptions import ConfigurationException, both
from .link import Message
from .neo_files import write_block
from .neo_objects import NeoMaker, Segment
from .portability import Refusal, is_plain_pynn, not_on_board, warn_of
from .sources import SpikeSource
from .tracks import CoreTrack, RewiringTrack, Track
from .values import Floats, Indices

if TYPE_CHECKING:
    from .populations import Population

PACKETS = "packets-per-timestep"
REWIRING = "rewiring"
#: What is recorded of cores, and so only of a whole population and in every step.
PER_CORE = (PACKETS, REWIRING)
_ON_A_BOARD = ("spikes", "v", "gsyn_exc", "gsyn_inh", *PER_CORE)
_OF_SAMPLERS = ("spikes", "v", "ex_input", "in_input", "prob", PACKETS)


class Recorder:
    """Keeps the pieces that vspin sends during a run, so that they outlive the simulation.

    Where a method takes `asked`, that is a view's indices, or None for the population itself.
    """

    def __init__(self, population: Population) -> None:
        self.population = population
        self._state = population.state
        self._state.recorders.add(self)
        self._is_source = isinstance(population.celltype, SpikeSource)
        self.recordable: list[str] = [*population.celltype.recordable, *(() if self._is_source else PER_CORE)]
        self._on_a_board = _OF_SAMPLERS if "prob" in self.recordable else _ON_A_BOARD
        self._selected: dict[str, NDArray[np.bool_]] = {}
        self._interval_ticks: dict[str, int] = {}
        #: The variables that were last asked for on the population itself.
        self._of_whole: set[str] = set()
        self._segments: dict[int, Segment] = {}

    def is_selected(self, name: str) -> bool:
        return name in self._selected

    @property
    def counts_packets(self) -> bool:
        return self.is_selected(PACKETS)

    def has_run(self) -> bool:
        """Whether the population has been run since the last reset."""
        return self._state.ticks > 0 and self._state.segment_counter in self._segments

    def select(self, variables: str | Iterable[str] | None, asked: Indices | None, interval_ms: float | None) -> None:
        """Adds neurons to what is recorded or, without variables, takes them out."""
        # For a built-in cell, "all" means what a board can record of it.
        built_in = isinstance(self.population.celltype.definition, str)
        usual = [name for name in self.recordable if name in self._on_a_board or not built_in]
        names = list(self._selected) if variables is None else _names(variables, usual)
        for name in names:
            if name not in self.recordable:
                variable = recording.Variable(name, None, None)
                raise both(errors.RecordingError, KeyError)(variable, self.population.celltype)
        interval = self._ticks_of(interval_ms)
        if self._is_source and (asked is not None or interval_ms is not None):
            warn("As in sPyNNaker, a source records all its neurons in every step, whatever the view or interval")
            asked, interval = None, 1
        if variables is not None:
            warn_of(self._refusals(names, asked, interval_ms))
        for name in names:
            is_partial = name in PER_CORE and (asked is not None or interval > 1)
            if variables is None:
                self._deselect(name, None if name in PER_CORE else asked)
            elif not is_partial:
                self._select(name, asked, interval)

    def _refusals(self, names: list[str], asked: Indices | None, interval_ms: float | None) -> Iterator[Refusal]:
        step = self._state.dt
        if set(names) & set(PER_CORE) and (asked is not None or interval_ms is not None):
            yield f'a view or an interval for {PACKETS} or {REWIRING}, which "all" includes', "Name the other variables"
        if interval_ms and not self._is_source and interval_ms != int(interval_ms / step) * step:
            yield (
                f"the interval {interval_ms} ms, which in floating point is no multiple of {step} ms",
                "Choose another, such as a whole number of ms",
            )
        if self.population.celltype.is_on_board():
            for name in names:
                if name not in self._on_a_board:
                    yield f"recording {name}", "Read it from current_values between runs"
        if self.has_run() and all(map(self.is_selected, names)):
            yield "record between runs, even of what is being recorded", "Call it before the first run only"

    def _select(self, name: str, asked: Indices | None, interval: int) -> None:
        before = self._selected.get(name, np.zeros(self.population.size, dtype=bool))
        narrows = asked is not None and name in self._of_whole
        after = np.zeros_like(before) if narrows else before.copy()
        after[slice(None) if asked is None else asked] = True
        if narrows and not after.all():
            warn(f"As in sPyNNaker, recording {name} of a view ends its recording of the whole population")
        if name in self._selected and interval != self._interval_ticks[name]:
            ms = self._interval_ticks[name] * self._state.dt
            warn(f"As in sPyNNaker, {name} keeps its first interval of {ms:g} ms. To change it, call record(None).")
        self._of_whole = self._of_whole | {name} if asked is None else self._of_whole - {name}
        if (after != before).any():
            self._state.change_structure("Changing what is recorded")
            self._selected[name] = after
            self._interval_ticks.setdefault(name, interval)

    def _deselect(self, name: str, asked: Indices | None) -> None:
        self._state.change_structure("Changing what is recorded")
        self._selected[name][slice(None) if asked is None else asked] = False
        self._of_whole.discard(name)
        if not self._selected[name].any():
            del self._selected[name], self._interval_ticks[name]

    def _ticks_of(self, interval_ms: float | None) -> int:
        if interval_ms is None or self._is_source:
            return 1
        ticks = round(interval_ms / self._state.dt)
        if ticks < 1 or abs(ticks * self._state.dt - interval_ms) > 1e-6:
            raise ConfigurationException(f"sampling_interval must be a multiple of the {self._state.dt} ms timestep")
        return ticks

    def _new_tracks(self) -> dict[str, Track]:
        of_cores = {PACKETS: CoreTrack, REWIRING: RewiringTrack}
        return {
            name: of_cores[name]() if name in of_cores else Track(np.flatnonzero(mask), self._interval_ticks[name])
            for name, mask in self._selected.items()
        }

    def to_file(self) -> list[Message]:
        entries = []
        for name, track in self._new_tracks().items():
            if name == PACKETS or (name == REWIRING and not self._is_rewired()):
                continue
            entry: Message = {"population": self.population.file_label, "variables": [name]}
            if len(track.neurons) < self.population.size and name != REWIRING:
                entry["neurons"] = track.neurons.astype(np.uint32)
            if track.interval_ticks > 1:
                entry["sampling_interval_ms"] = track.interval_ticks * self._state.dt
            entries.append(entry)
        return entries

    def _is_rewired(self) -> bool:
        return any(each.is_rewired and self.population in each.targets for each in self._state.projections)

    def open_segment(self) -> None:
        """Starts the present segment, or starts it again after a run of no time."""
        number = self._state.segment_counter
        self._segments[number] = Segment(number, self._new_tracks())

    def add(self, chunk: Message) -> None:
        self._segments[self._state.segment_counter].tracks[chunk.get("variable") or chunk["kind"]].add(chunk)

    def advance(self, ticks: int) -> None:
        self._segments[self._state.segment_counter].ticks = ticks

    def store_to_cache(self, annotations: dict[str, Any] | None = None) -> None:
        """PyNN calls this at `reset`."""
        if segment := self._segments.get(self._state.segment_counter):
            segment.annotations.update(annotations or {})

    def _read(self, variables: str | Iterable[str] | None, asked: Indices | None) -> list[tuple[Segment, list[str]]]:
        """Every segment that has been run, with the variables to be given of it."""
        recorded = sorted({name for segment in self._segments.values() for name in segment.tracks})
        names = _names(variables or "all", recorded)
        for name in names:
            self._require(name, recorded)
        count = self._state.segment_counter + self._state.running
        segments = [self._segments.get(number) or Segment(number, {}) for number in range(count)]
        warn_of(self._refusals_of_reading(variables or "all", names, asked))
        if asked is not None or is_plain_pynn():
            names = [name for name in names if name not in PER_CORE]
        return [(segment, [name for name in names if name in segment.tracks]) for segment in segments]

    def _refusals_of_reading(self, given: Any, names: list[str], asked: Indices | None) -> Iterator[Refusal]:
        present = self._segments.get(self._state.segment_counter)
        if self._state.ended:
            yield "reading recordings after end()", "Read them before end(), and keep the result"
        if not names:
            yield "reading a population that has recorded nothing", "Call record and run first"
        elif present and "all" not in _names(given, ["all"]) and set(names) - present.tracks.keys():
            yield "reading a variable that the last run did not record", "Read it before that run"
        if asked is not None and set(names) & set(PER_CORE):
            yield f"reading {PACKETS} or {REWIRING} through a view", "Name the other variables"

    def block(
        self, variables: str | Iterable[str] | None, asked: Indices | None, clear: bool, annotations: Message | None
    ) -> neo.Block:
        read = self._read(variables, asked)
        block = NeoMaker(self.population, self._indices(asked)).block(read, annotations or {})
        for segment, names in read if clear else ():
            for name in names:
                segment.tracks[name].clear(segment.ticks)
        return block

    def write(
        self,
        io: Any,
        variables: str | Iterable[str] | None,
        asked: Indices | None,
        clear: bool,
        annotations: Message | None,
    ) -> None:
        if clear and isinstance(io, str | os.PathLike) and os.fspath(io).endswith(".csv"):
            warn("As in sPyNNaker, writing CSV does not clear the recordings. Call get_data(clear=True) after it.")
            clear = False
        write_block(io, self.block(variables, asked, clear, annotations), annotations)

    def _indices(self, asked: Indices | None) -> Indices:
        return self.population.indices if asked is None else asked

    def _require(self, name: str, recorded: Iterable[str]) -> None:
        if name not in recorded:
            raise ConfigurationException(self._absence_of(name))

    def _absence_of(self, name: str) -> str:
        cure = "Call run() first" if name in self._selected else f"Call record({name!r}) before run()"
        return f"Population {self.population.label!r} has no recording of {name}. {cure}."

    def _last_segment(self, call: str) -> Segment:
        if not self._segments:
            raise ConfigurationException(f"Population {self.population.label!r} has no recordings. Call run() first.")
        self._state.warn_if_ended(call)
        if not self._state.running:
            not_on_board(f"{call} straight after reset()", "Call it before the reset, or use get_data")
        return self._segments[max(self._segments)]

    def table(self, name: str, asked: Indices | None, as_matrix: bool) -> Floats:
        segment = self._last_segment("spinnaker_get_data")
        if name == REWIRING:
            raise NotImplementedError(f"As in sPyNNaker, {name} has no table: read the events of get_data({name!r})")
        if name not in segment.tracks:
            warn(self._absence_of(name))
            return np.empty((0, 0))
        maker, track = NeoMaker(self.population, self._indices(asked)), segment.tracks[name]
        neurons = track.among(self._indices(asked))
        if name == "spikes":
            senders, ticks = track.spikes(neurons)
            return np.column_stack((senders, maker.ms(ticks)))
        values = track.samples(neurons, segment.ticks)
        if as_matrix:
            return values
        # sPyNNaker counts these from the first sample that it still holds.
        times = maker.ms(np.arange(len(values)) * track.interval_ticks)
        return np.column_stack((np.repeat(neurons, len(times)), np.tile(times, len(neurons)), values.T.ravel()))

    def spike_counts(self, indices: Indices) -> dict[int, int]:
        tracks = self._last_segment("get_spike_counts").tracks
        self._require("spikes", tracks)
        counts = np.bincount(tracks["spikes"].spikes(indices)[0], minlength=self.population.size)
        return dict(zip(indices.tolist(), counts[indices].tolist(), strict=True))


def _names(variables: str | Iterable[str], everything: Iterable[str]) -> list[str]:
    names = [variables] if isinstance(variables, str) else list(dict.fromkeys(variables))
    return list(everything) if "all" in names else names
