import { type Claim, exactly, judge, within } from "../frame/claims.ts";
import type { CELLS } from "./cells.ts";

/** An unconnected cell under a steady current, with what a float64 model of the same equations does in 2 s. */
export interface LoneCell {
  cell: keyof typeof CELLS;
  current: number;
  /** When the current ends, if it does. */
  untilMs?: number;
  firstSpikeMs?: number;
  spikes: number;
}

export const LONE_CELLS: LoneCell[] = [
  { cell: "STN", current: 0, firstSpikeMs: 43.85, spikes: 8 },
  { cell: "STN", current: 5, firstSpikeMs: 2.1, spikes: 172 },
  { cell: "STN", current: -8, untilMs: 500, firstSpikeMs: 508.45, spikes: 57 },
  { cell: "GPe", current: 0, firstSpikeMs: 40.25, spikes: 57 },
  { cell: "GPe", current: 5, firstSpikeMs: 1.35, spikes: 129 },
  { cell: "GPe", current: -1.2, spikes: 0 },
  { cell: "MS", current: 400, firstSpikeMs: 343.2, spikes: 17 },
  { cell: "MS", current: 600, firstSpikeMs: 75.35, spikes: 52 },
  { cell: "FS", current: 100, firstSpikeMs: 7.7, spikes: 84 },
  { cell: "SNr", current: 400, firstSpikeMs: 14.7, spikes: 230 },
];

export function judgeLoneCell(lone: LoneCell, timesMs: Float64Array): Claim[] {
  const { cell, current, untilMs, firstSpikeMs, spikes } = lone;
  const name = `${cell} at ${current}${untilMs === undefined ? "" : ` until ${untilMs} ms`}`;
  if (firstSpikeMs === undefined) return [judge(`${name}: spikes`, exactly(spikes), timesMs.length)];
  const first = judge(`${name}: first spike (ms)`, within(firstSpikeMs, 0.15), timesMs[0] ?? Number.NaN);
  return [
    { ...first, measured: String(timesMs[0] ?? "none") },
    judge(`${name}: spikes`, within(spikes, Math.max(1, Math.floor(0.03 * spikes))), timesMs.length),
  ];
}
