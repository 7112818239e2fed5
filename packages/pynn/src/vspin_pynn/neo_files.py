"""Writes Neo blocks to files, and reads back sPyNNaker's CSV form."""

import csv
import itertools
import os
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import neo
import numpy as np
import quantities as pq
from pyNN.recording import get_io

from .neo_objects import REWIRINGS, rewiring_events

_NO_NEURONS = "no intersection between recording and view indexes"
_TIME_FORMAT = "%Y-%m-%d %H:%M:%S.%f"
Row = Iterable[object]


def write_block(io: Any, block: neo.Block, annotations: dict[str, Any] | None = None) -> None:
    """`io` is a Neo writer, or a name whose ending chooses one."""
    if not isinstance(io, str | os.PathLike):
        io.write(block)
    elif os.fspath(io).endswith(".csv"):
        with open(io, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(_rows(block, annotations or {}))
    else:
        get_io(os.fspath(io)).write(block)


def _rows(block: neo.Block, annotations: dict[str, Any]) -> Iterator[Row]:
    """Paragraphs, each ended by an empty row: the population, a segment, and two for each of its variables."""
    yield from [("population", block.name), ("description", f'"{block.description}"')]
    yield from ((key, block.annotations[key]) for key in ("size", "first_id", "simulator", "dt"))
    yield from annotations.items()
    yield ()
    for number, segment in enumerate(block.segments):
        yield from [("segment_number", number), ("rec_datetime", segment.rec_datetime.strftime(_TIME_FORMAT)), ()]
        paragraphs = [(signal.name, _signal_rows(signal)) for signal in segment.analogsignals]
        if len(segment.spiketrains) > 0:
            paragraphs.append(("spikes", _spike_rows(segment.spiketrains)))
        if segment.events:
            paragraphs.append(("rewiring", _event_rows(segment, block.annotations["dt"])))
        for _, rows in sorted(paragraphs, key=lambda paragraph: paragraph[0]):
            yield from rows


def _heading(kind: str, name: str, series: Any, units: str) -> list[Row]:
    times = {"t_start": series.t_start, "t_stop": series.t_stop, "sampling_period": 1 / series.sampling_rate}
    in_ms = [(key, f"{round(float(time.rescale(pq.ms)), 9)} ms") for key, time in times.items()]
    return [(kind, name), *in_ms, ("units", units), ()]


def _signal_rows(signal: neo.AnalogSignal) -> Iterator[Row]:
    yield from _heading("matrix", signal.name, signal, signal.dimensionality.string)
    yield list(signal.annotations["channel_names"]) or [_NO_NEURONS]
    yield from signal.magnitude.tolist() if signal.shape[1] > 0 else ()
    yield ()


def _spike_rows(trains: list[neo.SpikeTrain]) -> Iterator[Row]:
    yield from _heading("spikes", "spikes", trains[0], "dimensionless")
    yield [train.annotations["source_index"] for train in trains]
    for train in sorted(trains, key=lambda each: each.annotations["source_index"]):
        yield from ((float(train.annotations["source_index"]), time) for time in train.magnitude.tolist())
    yield ()


def _event_rows(segment: neo.Segment, dt: float) -> Iterator[Row]:
    start, stop = segment.events[0].span_ms
    times = {"t_start": start, "t_stop": stop, "sampling_period": dt}
    yield from [("event", "rewiring"), *((key, f"{float(ms)} ms") for key, ms in times.items())]
    yield from [("units", "dimensionless"), ()]
    for kind, events in zip(REWIRINGS, segment.events, strict=True):
        yield (kind,)
        yield from ((f"{ms} ms", label) for ms, label in zip(events.magnitude.tolist(), events.labels, strict=True))
        yield ()


class NeoCsv:
    """Under sPyNNaker's name."""

    def read_csv(self, csv_file: str) -> neo.Block:
        with open(csv_file, newline="", encoding="utf-8") as file:
            paragraphs = iter([list(rows) for filled, rows in itertools.groupby(csv.reader(file), bool) if filled])
        facts: dict[str, Any] = {row[0]: row[1] for row in next(paragraphs, [])}
        if "population" not in facts:
            raise ValueError(f"{csv_file} does not start with a population, as what write_data writes does")
        facts.update(size=int(facts["size"]), first_id=int(facts["first_id"]), dt=float(facts["dt"]))
        block = neo.Block(name=facts.pop("population"), description=facts.pop("description"))
        block.annotate(label=block.name, **facts)
        for (kind, name), *rest in paragraphs:
            heading = {row[0]: row[1] for row in rest}
            if kind == "segment_number":
                started = datetime.strptime(heading["rec_datetime"], _TIME_FORMAT)
                block.segments.append(neo.Segment(f"segment{name}", rec_datetime=started))
            elif kind in ("matrix", "spikes"):
                _add_variable(block, kind, name, heading, next(paragraphs))
            elif kind == "event":
                for change, (_, *rows) in zip(REWIRINGS, paragraphs, strict=False):
                    times, labels = [float(row[0].split()[0]) for row in rows], [row[1] for row in rows]
                    block.segments[-1].events.append(rewiring_events(name, change, times, labels))
            else:
                raise NotImplementedError(f"{csv_file} holds {name}, and only spikes, signals and events can be read")
        return block


def _add_variable(block: neo.Block, kind: str, name: str, heading: dict[str, str], rows: list[list[str]]) -> None:
    start, stop, period = (float(heading[key].split()[0]) for key in ("t_start", "t_stop", "sampling_period"))
    neurons = np.array([] if rows[0] == [_NO_NEURONS] else rows[0], dtype=int)
    shared = {"t_start": start * pq.ms, "sampling_rate": 1000 / period * pq.Hz, "source_population": block.name}
    cells, segment = neurons + block.annotations["first_id"], block.segments[-1]
    if kind == "matrix":
        values = np.array(rows[1:], dtype=float).reshape(len(rows) - 1, len(neurons))
        more = {"name": name, "source_ids": cells.tolist(), "channel_names": neurons}
        segment.analogsignals.append(neo.AnalogSignal(values, units=heading["units"], **shared, **more))
        return
    senders, times = np.array(rows[1:], dtype=float).reshape(-1, 2).T
    for index, cell in zip(neurons.tolist(), cells.tolist(), strict=True):
        own = times[senders == index] * pq.ms
        segment.spiketrains.append(neo.SpikeTrain(own, stop * pq.ms, **shared, source_index=index, source_id=cell))
