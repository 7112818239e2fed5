import { InputError } from "@vspin/base";
import { MOST_ROWS, tooLong } from "../lists/length.ts";
import { Spikes } from "../lists/spikes.ts";
import { counted } from "../lists/summary.ts";
import { Clock } from "./clock.ts";
import type { RetinaOptions } from "./options.ts";
import type { EventSink, Recording, Sensor } from "./recording.ts";

/** No camera counts in more than 64 bits. */
const LARGEST_STAMP = 2 ** 64;
const TOO_MANY = tooLong("events of one region");

/** Turns the events of a region and polarity into spikes. The clock sees all events, so that every cut keeps one time. */
export class EventFilter implements EventSink {
  readonly neurons: number;
  readonly keepsAll: boolean;
  readonly spikes = new Spikes();
  readonly clock: Clock;
  readonly #sensor: Sensor;
  readonly #region: Required<RetinaOptions>["region"];
  readonly #pixels: number;
  readonly #mirrors: boolean;
  /** By the polarity bit: what is added to a pixel to give its neuron, or -1 where the event is not kept. */
  readonly #firstNeurons: number[];
  #elsewhere = 0;
  #otherPolarity = 0;

  constructor(recording: Recording, sensor: Sensor, options: RetinaOptions, place: string) {
    const { region = { x: 0, y: 0, ...sensor }, polarity = "both", pixels = Infinity } = options;
    this.#sensor = sensor;
    if (region.x + region.width > sensor.width || region.y + region.height > sensor.height)
      throw new InputError(place, `the region reaches ${this.#outside}. Move it, or give the sensor's size.`);
    this.#region = region;
    this.#pixels = Math.min(pixels, region.width * region.height);
    this.#mirrors = options.mirrorX === true;
    const offThenOn = { on: [-1, 0], off: [0, -1], both: [0, 0], split: [this.#pixels, 0] }[polarity];
    this.#firstNeurons = options.invertPolarity ? offThenOn.reverse() : offThenOn;
    this.neurons = this.#pixels * (polarity === "split" ? 2 : 1);
    this.keepsAll = this.#pixels === sensor.width * sensor.height && !offThenOn.includes(-1);
    this.clock = new Clock(recording);
  }

  add(stamp: number, x: number, y: number, isOn: boolean, position: number): string | undefined {
    const { width, height } = this.#sensor;
    if (!(x >>> 0 === x && y >>> 0 === y && x < width && y < height))
      return `pixel (${x}, ${y}) is ${this.#outside}. Give the sensor's size or, in text, name the columns in a header.`;
    if (Math.abs(stamp) > LARGEST_STAMP) return `the time is ${stamp}, which no clock gives. Check the row.`;
    this.clock.note(stamp, y * width + x, position, this.spikes.length);
    const pixel = this.#pixelAt(x, y);
    const first = this.#firstNeurons[isOn ? 1 : 0];
    if (pixel < 0) this.#elsewhere++;
    else if (first < 0) this.#otherPolarity++;
    else if (!this.spikes.add(first + pixel, stamp)) return TOO_MANY;
    return undefined;
  }

  /** Negative outside the region. */
  #pixelAt(x: number, y: number): number {
    const region = this.#region;
    const column = (this.#mirrors ? this.#sensor.width - 1 - x : x) - region.x;
    const pixel = region.width * (y - region.y) + column;
    return column < 0 || column >= region.width || pixel >= this.#pixels ? -1 : pixel;
  }

  /** Only counts what would be kept, which finds a recording that is too long many times sooner. */
  counter(): EventSink {
    let kept = 0;
    const count = () => (++kept > MOST_ROWS ? TOO_MANY : undefined);
    if (this.keepsAll) return { add: count };
    return {
      add: (_, x, y, isOn) =>
        this.#firstNeurons[isOn ? 1 : 0] >= 0 && this.#pixelAt(x, y) >= 0 ? count() : undefined,
    };
  }

  get passedOver(): string[] {
    return [
      ...counted(this.#elsewhere, "event", "outside the region"),
      ...counted(this.#otherPolarity, "event", "of the other polarity"),
    ];
  }

  get #outside(): string {
    return `outside the sensor's ${this.#sensor.width} by ${this.#sensor.height} pixels`;
  }
}
