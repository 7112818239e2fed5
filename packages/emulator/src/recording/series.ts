import type { Series } from "../types.ts";

const MOST_BINS = 1024;

type Combine = "sum" | "max";

function combined(how: Combine, a: number, b: number): number {
  return how === "sum" ? a + b : Math.max(a, b);
}

/** Builds a `Series` in fixed memory, by joining neighbouring bins whenever the run outgrows them. */
export class SeriesBuilder {
  private readonly how: Combine;
  private readonly values = new Float64Array(MOST_BINS);
  private binTicks = 1;

  constructor(how: Combine) {
    this.how = how;
  }

  add(tick: number, value: number): void {
    this.cover(tick + 1);
    const bin = Math.floor(tick / this.binTicks);
    this.values[bin] = combined(this.how, this.values[bin], value);
  }

  build(ticks: number): Series {
    this.cover(ticks);
    return { binTicks: this.binTicks, values: this.values.slice(0, Math.ceil(ticks / this.binTicks)) };
  }

  private cover(ticks: number): void {
    for (; ticks > this.binTicks * MOST_BINS; this.binTicks *= 2) {
      for (let bin = 0; bin < MOST_BINS / 2; bin++) {
        this.values[bin] = combined(this.how, this.values[2 * bin], this.values[2 * bin + 1]);
      }
      this.values.fill(0, MOST_BINS / 2);
    }
  }
}

/** Joins the threads' series over the same ticks. */
export function mergeSeries(how: Combine, parts: Series[]): Series {
  const values = parts[0].values.map((_, bin) =>
    parts.reduce((total, part) => combined(how, total, part.values[bin]), 0),
  );
  return { binTicks: parts[0].binTicks, values };
}
