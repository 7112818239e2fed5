import { InputError, quoted, type Warning } from "@vspin/base";
import type { z } from "zod";
import type { Place } from "../file/place.ts";
import type { retinaFile } from "../file/schema.ts";
import type { Lists, Population } from "../types.ts";
import { aedatHeaderOf, DVS128, type EventReader, readAedat } from "./aedat.ts";
import { type Field, TIME_UNITS } from "./header.ts";
import { SpikeList, TIME_FIELD } from "./spike-list.ts";
import { readTable } from "./table.ts";

export interface RetinaOptions {
  /** The pixels to keep, numbered `width * row + column` from its corner. By default, the whole sensor. */
  region?: { x: number; y: number; width: number; height: number };
  /** Which events to keep. `both`, the default, merges them; `split` numbers the OFF pixels after the ON ones. */
  polarity?: "on" | "off" | "both" | "split";
  /** Takes polarity 0 as ON, as jAER does. */
  invertPolarity?: boolean;
  /** Counts x from the other side, as jAER does. This comes before `region`. */
  mirrorX?: boolean;
  /** Drops an event that comes less than this after the last one kept for its neuron. */
  deadTimeMs?: number;
  /** The time that the earliest kept event is moved to; 0 by default. */
  startMs?: number;
  /** Keeps only this many of the region's pixels, from the first. */
  pixels?: number;
  /** For text: the sensor's size, 128 by 128 by default. */
  sensor?: { width: number; height: number };
  /** For text whose header names no unit. */
  timeUnit?: keyof typeof TIME_UNITS;
  /** For text without a header. */
  columns?: string[];
}

export interface RetinaSpikes {
  /** Ascending times in ms, for each neuron. */
  spikeTimes: Float64Array[];
  warnings: Warning[];
}

const FIELDS: Field[] = [
  TIME_FIELD,
  { name: "x", aliases: ["column", "col"] },
  { name: "y", aliases: ["row"] },
  { name: "polarity", aliases: ["p", "pol", "on"] },
];

/** Reads a DVS128 recording in AEDAT 1.0 or 2.0, or any sensor's as text rows of time, x, y and polarity. */
export function readRetina(path: string, options: RetinaOptions = {}): RetinaSpikes {
  const warnings: Warning[] = [];
  const { offsets, values } = readLists(path, options, path, warnings);
  return {
    spikeTimes: Array.from(offsets.subarray(1), (end, neuron) => values.subarray(offsets[neuron], end)),
    warnings,
  };
}

/** The spike times of a source whose `spike_times` name a recording. */
export function readRetinaAt(
  file: z.output<typeof retinaFile>,
  { label, size }: Pick<Population, "label" | "size">,
  place: Place,
): Lists {
  const options: RetinaOptions = {
    ...file,
    invertPolarity: file.invert_polarity,
    mirrorX: file.mirror_x,
    deadTimeMs: file.dead_time_ms,
    startMs: file.start_ms,
    timeUnit: file.time_unit,
  };
  const neurons = pixelsOf(options) * (file.polarity === "split" ? 2 : 1);
  if (neurons === size) return readLists(place.locate(file.retina), options, place.name, place.warnings);
  const cure = `Set its size to ${neurons}, or change region or pixels.`;
  throw place.error(`the recording gives ${neurons} neurons, but ${quoted(label)} has ${size}. ${cure}`);
}

function pixelsOf({ sensor = DVS128, region, pixels = Infinity }: RetinaOptions): number {
  return Math.min(pixels, (region ?? sensor).width * (region ?? sensor).height);
}

function readLists(path: string, options: RetinaOptions, place: string, warnings: Warning[]): Lists {
  const header = aedatHeaderOf(path);
  if (header && (options.sensor || options.timeUnit || options.columns)) {
    throw new InputError(
      place,
      "sensor, time_unit and columns are for text, but this is an AEDAT file. Remove them.",
    );
  }
  const spikes = new SpikeList();
  const onEvent = eventFilter(options, spikes, place);
  if (header) readAedat(path, header, onEvent, warnings);
  const msPerUnit = header ? TIME_UNITS.us : readTextEvents(path, options, onEvent, warnings);
  const lists = spikes.toLists(pixelsOf(options) * (options.polarity === "split" ? 2 : 1));
  if (lists.values.length === 0) {
    warnings.push({
      code: "recording_silent",
      message: `No event of ${path} is kept. Check region and polarity.`,
    });
  }
  return retimed(lists, msPerUnit, options);
}

function eventFilter(options: RetinaOptions, spikes: SpikeList, place: string): EventReader {
  const { sensor = DVS128, region = { x: 0, y: 0, ...sensor }, polarity = "both" } = options;
  const outside = `outside the sensor's ${sensor.width} by ${sensor.height} pixels`;
  if (region.x + region.width > sensor.width || region.y + region.height > sensor.height) {
    throw new InputError(place, `the region reaches ${outside}. Move it, or give the sensor's size.`);
  }
  const pixels = pixelsOf(options);
  return (time, x, y, bit) => {
    if (
      !(
        Number.isInteger(x) &&
        Number.isInteger(y) &&
        x >= 0 &&
        y >= 0 &&
        x < sensor.width &&
        y < sensor.height
      )
    ) {
      return `pixel (${x}, ${y}) is ${outside}. Give the sensor's size, or name the columns in a header.`;
    }
    const isOn = options.invertPolarity ? !bit : bit;
    const column = (options.mirrorX ? sensor.width - 1 - x : x) - region.x;
    const pixel = region.width * (y - region.y) + column;
    const isKept = column >= 0 && column < region.width && pixel >= 0 && pixel < pixels;
    if (!isKept || polarity === (isOn ? "off" : "on")) return undefined;
    return spikes.add(polarity === "split" && !isOn ? pixels + pixel : pixel, time);
  };
}

/** Returns the ms in one unit of the times that it passed on. */
function readTextEvents(
  path: string,
  options: RetinaOptions,
  onEvent: EventReader,
  warnings: Warning[],
): number {
  const form = {
    fields: FIELDS,
    usualOrder: () => FIELDS.map(({ name }) => name),
    columns: options.columns,
    warnings,
  };
  let hasFractions = false;
  const headings = readTable(path, form, (row) => {
    hasFractions ||= !Number.isInteger(row[0]);
    if (row[3] === 1 || row[3] === 0 || row[3] === -1) return onEvent(row[0], row[1], row[2], row[3] === 1);
    return `the polarity is ${row[3]}. Give 1 for ON and 0 or -1 for OFF, or name the columns in a header.`;
  });
  const named = headings.find(({ field }) => field === 0)?.factor;
  if (named && options.timeUnit && named !== TIME_UNITS[options.timeUnit]) {
    throw new InputError(
      path,
      `the header gives another unit of time than time_unit, ${options.timeUnit}. Remove one.`,
    );
  }
  if (named || headings.length === 0) return 1;
  if (options.timeUnit) return TIME_UNITS[options.timeUnit];
  const [unit, guess] = hasFractions ? (["s", "seconds"] as const) : (["us", "microseconds"] as const);
  const message = `${path} names no unit of time, so it was read as ${guess}. Set time_unit to s, ms, us or ns.`;
  warnings.push({ code: "time_unit_assumed", message });
  return TIME_UNITS[unit];
}

/** Moves the earliest event to the start, converts to ms, and applies the dead time. */
function retimed(
  { offsets, values }: Lists,
  msPerUnit: number,
  { startMs = 0, deadTimeMs = 0 }: RetinaOptions,
): Lists {
  const earliest = values.reduce((least, time) => Math.min(least, time), Infinity);
  const keptOffsets = new Uint32Array(offsets.length);
  let kept = 0;
  for (let neuron = 0; neuron + 1 < offsets.length; neuron++) {
    let lastUs = -Infinity;
    for (let index = offsets[neuron]; index < offsets[neuron + 1]; index++) {
      // Whole microseconds, as sensors count, keep rounding noise from moving a spike to another step.
      const us = Math.round((values[index] - earliest) * msPerUnit * 1000);
      if ((us - lastUs) / 1000 < deadTimeMs) continue;
      lastUs = us;
      values[kept++] = (us + startMs * 1000) / 1000;
    }
    keptOffsets[neuron + 1] = kept;
  }
  return { offsets: keptOffsets, values: values.slice(0, kept) };
}
