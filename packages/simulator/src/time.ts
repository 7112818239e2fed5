import type { BoardRecord } from "@vspin/emulator";
import type { Network } from "@vspin/network";
import { plannedTicks } from "./steps.ts";
import type { RunOptions } from "./types.ts";

const NS_PER_MS = 1e6;

/** A tick's time in ms, to the nanosecond, so that tick 3 at a step of 0.1 is 0.3. */
export function msOf(ticks: number, timestepMs: number): number {
  return Math.round(ticks * timestepMs * NS_PER_MS) / NS_PER_MS;
}

export function ticksRun(record: BoardRecord): number {
  return record.segmentTicks.reduce((sum, ticks) => sum + ticks, 0);
}

/** The mean rate of one neuron; 0 for a run of no length. */
export function rateHz(spikes: number, size: number, modelMs: number): number {
  return modelMs > 0 ? (spikes * 1000) / (size * modelMs) : 0;
}

/** Turns the board's count of ticks into the caller's progress. */
export function progressOf(network: Network, onProgress: RunOptions["onProgress"], stage?: string) {
  if (!onProgress) return undefined;
  const totalMs = msOf(plannedTicks(network), network.timestepMs);
  return (ticks: number) => onProgress({ doneMs: msOf(ticks, network.timestepMs), totalMs, stage });
}
