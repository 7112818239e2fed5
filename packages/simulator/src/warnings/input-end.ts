import { formatSeconds, type Warning } from "@vspin/base";
import { inputEndMs, type Network } from "@vspin/network";
import { plannedTicks } from "../steps.ts";

/** Says so once a run without an end has outlasted its input. */
export function inputEndedNotes(network: Network, doneMs: number): Warning[] {
  const endMs = Number.isFinite(plannedTicks(network)) ? undefined : inputEndMs(network);
  if (endMs === undefined || doneMs <= endMs) return [];
  const message =
    `The last source ended at ${formatSeconds(endMs / 1000)}, so no more input comes. ` +
    "A SpikeSourceArray with repeat_ms, or a Poisson source without a duration, goes on for ever.";
  return [{ code: "input_ended", message, note: true }];
}
