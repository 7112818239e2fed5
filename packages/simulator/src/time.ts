import { sum } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import { msOf, type Network } from "@vspin/network";
import { plannedTicks } from "./steps.ts";
import type { RunOptions } from "./types.ts";

export function ticksRun(record: BoardRecord): number {
  return sum(record.segmentTicks);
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
