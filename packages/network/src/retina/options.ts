import type { TIME_UNITS } from "../lists/header.ts";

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
  /** The time that the recording's first event, kept or not, is moved to; 0 by default. */
  startMs?: number;
  /** Keeps the file's own times, to match labels or another sensor. `startMs` is then added to them. */
  keepTimes?: boolean;
  /** False takes every stamp as it is written, with no regard for wraps, resets and strays. */
  repairClock?: boolean;
  /** Keeps only this many of the region's pixels, from the first. */
  pixels?: number;
  /** The sensor's size, where the file does not give it. */
  sensor?: { width: number; height: number };
  /** For text whose header names no unit. */
  timeUnit?: keyof typeof TIME_UNITS;
  /** For text without a header. */
  columns?: string[];
}
