import { countOf, formatSeconds, type Warning } from "@vspin/base";
import type { Shift } from "../lists/spikes.ts";
import { counted } from "../lists/summary.ts";
import type { Recording } from "./recording.ts";
import { JUMP_US, mendClock, type Stretch } from "./stretches.ts";

/** A smaller step back than this is everyday disorder. */
const NOTABLE_STEP_BACK_US = 100_000;
const MOST_STRETCHES = 1_000_000;
/** With so many steps back, in number and as a share of the events, a file is simply not in order of time. */
const UNORDERED = { count: 8, share: 0.1 };
const AS_WRITTEN = "To take every stamp as it is written, set repair_clock to false.";

interface Timeline {
  /** In the recording's unit, as is `earliest`. */
  shifts: Shift[];
  /** Of all events but strays, kept or not. */
  earliest: number;
  passedOver: string[];
}

/** Follows a recording's stamps, whatever its format. The rules are in docs/retina.md. */
export class Clock {
  readonly #recording: Recording;
  readonly #usPerUnit: number;
  readonly #stretches: Stretch[] = [];
  #open: Stretch | undefined;
  #events = 0;
  #earliest = Infinity;
  #pixel = -1;
  #pixelChanges = 0;
  #stepsBack = 0;
  #stepsBackInPixel = 0;
  #disorder = { us: 0, position: 0 };

  constructor(recording: Recording) {
    this.#recording = recording;
    this.#usPerUnit = recording.unitMs * 1000;
  }

  /** `kept` is the number of events that were kept before this one. */
  note(stamp: number, pixel: number, position: number, kept: number): void {
    const us = stamp * this.#usPerUnit;
    let open = this.#open;
    if (open === undefined || Math.abs(us - open.last) >= JUMP_US)
      open = this.#jump(us, pixel, position, kept);
    else if (open.last - us > this.#disorder.us) this.#disorder = { us: open.last - us, position };
    open.last = us;
    open.events++;
    if (us > open.latest) open.latest = us;
    if (stamp < open.earliestStamp) open.earliestStamp = stamp;
    if (stamp < this.#earliest) this.#earliest = stamp;
    if (pixel !== this.#pixel) this.#pixelChanges++;
    this.#pixel = pixel;
    this.#events++;
  }

  #jump(us: number, pixel: number, position: number, kept: number): Stretch {
    if (this.#open && us < this.#open.last) {
      this.#stepsBack++;
      if (pixel === this.#pixel) this.#stepsBackInPixel++;
    }
    this.#open = { position, kept, events: 0, first: us, last: us, latest: us, earliestStamp: Infinity };
    if (this.#stretches.length <= MOST_STRETCHES) this.#stretches.push(this.#open);
    return this.#open;
  }

  /** The stamps as they are written. */
  get asWritten(): Timeline {
    return { shifts: [], earliest: this.#earliest, passedOver: [] };
  }

  repaired(path: string, warnings: Warning[]): Timeline {
    const { counts, periodsUs = [2 ** 32, 2 ** 31] } = this.#recording;
    const warn = (code: string, position: number, problem: string) =>
      warnings.push({ code, message: `${path}: ${counts} ${position}: ${problem} ${AS_WRITTEN}` });
    const disorder = this.#lackOfOrder();
    if (disorder) {
      const message = `${path} ${disorder}, so its events were sorted by their stamps as written. If that is right, set repair_clock to false.`;
      warnings.push({ code: "recording_unordered", message });
      return this.asWritten;
    }
    const mended = mendClock(this.#stretches, periodsUs);
    const strays = mended.filter(({ shiftUs }) => Number.isNaN(shiftUs));
    const strayEvents = strays.reduce((events, stray) => events + stray.events, 0);
    if (strays.length > 0) {
      const others = strayEvents > 1 ? `, as were ${countOf(strayEvents - 1, "other")}` : "";
      const stamp = `its stamp, ${formatSeconds(Math.abs(strays[0].first) / 1e6)}${strays[0].first < 0 ? " below zero" : ""},`;
      warn(
        "stray_stamp",
        strays[0].position,
        `${stamp} is far from those around it, so the event was left out${others}.`,
      );
    }
    const resets = mended.filter(({ backUs }) => backUs > 0);
    if (resets.length > 0) {
      const more = resets.length > 1 ? ` It does so ${countOf(resets.length - 1, "more time")}.` : "";
      const problem = `the clock steps back by ${formatSeconds(resets[0].backUs / 1e6)}. It was taken as reset, so the recording goes on in the file's order.`;
      warn("clock_reset", resets[0].position, problem + more);
    }
    if (this.#disorder.us > NOTABLE_STEP_BACK_US) {
      const problem = `the clock steps back by ${formatSeconds(this.#disorder.us / 1e6)}, which could be disorder or the start of another recording. The events were sorted; if they are several recordings, split the file.`;
      warn("recording_unordered", this.#disorder.position, problem);
    }
    const shifts = mended.map(({ kept, shiftUs }) => ({ from: kept, by: shiftUs / this.#usPerUnit }));
    const earliest = mended.reduce((least, { earliestStamp }, index) => {
      const time = earliestStamp + shifts[index].by;
      return Number.isNaN(time) ? least : Math.min(least, time);
    }, Infinity);
    return { shifts, earliest, passedOver: counted(strayEvents, "event", "with a stray stamp") };
  }

  #lackOfOrder(): string | undefined {
    const back = this.#stepsBack;
    if (
      back > 1 &&
      this.#stepsBackInPixel === 0 &&
      this.#pixelChanges <= this.#events / 2 &&
      this.#pixelChanges <= 2 * (back + 1)
    )
      return "lists its events pixel by pixel";
    if (back >= UNORDERED.count && back > UNORDERED.share * this.#events) return "is not in order of time";
    return this.#stretches.length > MOST_STRETCHES
      ? "has a clock that jumps over a million times"
      : undefined;
  }
}
