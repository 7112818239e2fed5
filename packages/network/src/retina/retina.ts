import { statSync } from "node:fs";
import { InputError, quoted, readDelimited, type Warning } from "@vspin/base";
import type { z } from "zod";
import type { Place } from "../file/place.ts";
import { LONGEST_SIDE, type retinaFile } from "../file/schema.ts";
import { MOST_ROWS } from "../lists/length.ts";
import { firingAmong } from "../lists/spikes.ts";
import { counted, type FileSummary, spanOf } from "../lists/summary.ts";
import type { Lists, Population } from "../types.ts";
import { openBinary } from "./binary.ts";
import { EventFilter } from "./filter.ts";
import type { RetinaOptions } from "./options.ts";
import type { Recording, Sensor } from "./recording.ts";
import { FractionFound, openText } from "./text.ts";

export interface RetinaSpikes {
  /** Ascending times in ms, for each neuron. */
  spikeTimes: Float64Array[];
  warnings: Warning[];
  summary: FileSummary;
}

interface Request {
  path: string;
  options: RetinaOptions;
  /** Where a fault of the options is reported. */
  place: string;
  /** The population that the pixels have to fit. */
  population?: Pick<Population, "label" | "size">;
}

const SHORTEST_EVENT_BYTES = 5;

type Reading = Omit<RetinaSpikes, "spikeTimes"> & { lists: Lists };

/** Reads an event camera's recording: AEDAT 1.0, 2.0 or 3.1, N-MNIST, or text rows of time, x, y and polarity. */
export function readRetina(path: string, options: RetinaOptions = {}): RetinaSpikes {
  const { lists, ...rest } = read({ path, options, place: path });
  const { offsets, values } = lists;
  return {
    spikeTimes: Array.from(offsets.subarray(1), (end, neuron) => values.subarray(offsets[neuron], end)),
    ...rest,
  };
}

/** The spike times of a source whose `spike_times` name a recording. */
export function readRetinaAt(
  file: z.output<typeof retinaFile>,
  population: Pick<Population, "label" | "size">,
  place: Place,
): Lists {
  const options: RetinaOptions = {
    ...file,
    invertPolarity: file.invert_polarity,
    mirrorX: file.mirror_x,
    deadTimeMs: file.dead_time_ms,
    startMs: file.start_ms,
    keepTimes: file.keep_times,
    repairClock: file.repair_clock,
    timeUnit: file.time_unit,
  };
  const { lists, warnings, summary } = read({
    path: place.locate(file.retina),
    options,
    place: place.name,
    population,
  });
  place.warnings.push(...warnings);
  place.files.push(summary);
  return lists;
}

function read(request: Request): Reading {
  const { path, options, place } = request;
  const binary = openBinary(path, options.sensor);
  if (binary && (options.timeUnit || options.columns))
    throw new InputError(
      place,
      `time_unit and columns are for text, but this is ${binary.format}. Remove them.`,
    );
  if (binary) return readEvents(binary, request, []);
  const readText = (hasFractions: boolean, warnings: Warning[] = []) =>
    readDelimited({ path }, (text) =>
      readEvents(openText(text, { ...options, hasFractions, warnings }), request, warnings),
    );
  try {
    return readText(false);
  } catch (error) {
    if (error instanceof FractionFound) return readText(true);
    throw error;
  }
}

function readEvents(recording: Recording, request: Request, warnings: Warning[]): Reading {
  const { path, options, place, population } = request;
  const sensor = sensorOf(recording, request);
  const filter = new EventFilter(recording, sensor, options, place);
  if (population && population.size !== filter.neurons) {
    const problem = `the recording gives ${filter.neurons} neurons, but ${quoted(population.label)} has ${population.size}.`;
    throw new InputError(place, `${problem} Set its size to ${filter.neurons}, or change region or pixels.`);
  }
  if (recording.counts === "event" && statSync(path).size > MOST_ROWS * SHORTEST_EVENT_BYTES)
    recording.read(filter.counter(), []);
  const passedOver = recording.read(filter, warnings);
  const timeline =
    options.repairClock === false ? filter.clock.asWritten : filter.clock.repaired(path, warnings);
  if (options.keepTimes && timeline.earliest < 0)
    throw new InputError(
      place,
      "the recording starts at a time below zero, which cannot be kept. Remove keep_times.",
    );
  const stamps = filter.spikes.toLists(filter.neurons, timeline.shifts);
  const lists = retimed(stamps, options.keepTimes ? 0 : timeline.earliest, recording.unitMs, options);
  const count = lists.values.length;
  if (count === 0)
    warnings.push({
      code: "recording_silent",
      message: `No event of ${path} is kept. Check region and polarity.`,
    });
  const summary: FileSummary = {
    path,
    format: `${recording.format}, ${sensor.width} by ${sensor.height} pixels`,
    kind: "events",
    count,
    neurons: firingAmong(lists),
    span_ms: spanOf(lists.values),
    passed_over: [
      ...passedOver,
      ...filter.passedOver,
      ...timeline.passedOver,
      ...counted(stamps.values.length - count, "event", "within the dead time"),
    ],
  };
  return { lists, warnings, summary };
}

function sensorOf({ sensor: own, usualSensor }: Recording, { path, options, place }: Request): Sensor {
  const sensor = options.sensor ?? own ?? usualSensor;
  const size = ({ width, height }: Sensor) => `${width} by ${height}`;
  if (!sensor) throw new InputError(place, `${path} names no camera whose size is known. Give it as sensor.`);
  if (own && size(own) !== size(sensor))
    throw new InputError(
      place,
      `sensor is ${size(sensor)}, but ${path} is from one of ${size(own)}. Remove sensor.`,
    );
  if (own && Math.max(own.width, own.height) > LONGEST_SIDE)
    throw new InputError(
      path,
      `its sensor has ${size(own)} pixels, over the limit of ${LONGEST_SIDE} a side. Crop it.`,
    );
  return sensor;
}

/** Moves `origin` to the start, converts to ms, and applies the dead time. */
function retimed(
  { offsets, values }: Lists,
  origin: number,
  msPerUnit: number,
  { startMs = 0, deadTimeMs = 0 }: RetinaOptions,
): Lists {
  const keptOffsets = new Uint32Array(offsets.length);
  let kept = 0;
  for (let neuron = 0; neuron + 1 < offsets.length; neuron++) {
    let lastUs = -Infinity;
    for (let index = offsets[neuron]; index < offsets[neuron + 1]; index++) {
      // Whole microseconds, as sensors count, keep rounding noise from moving a spike to another step.
      const us = Math.round((values[index] - origin) * msPerUnit * 1000);
      if ((us - lastUs) / 1000 < deadTimeMs) continue;
      lastUs = us;
      values[kept++] = (us + startMs * 1000) / 1000;
    }
    keptOffsets[neuron + 1] = kept;
  }
  return { offsets: keptOffsets, values: kept < values.length ? values.slice(0, kept) : values };
}
