import { type BoardRecord, loadBoard } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { profileSlippage } from "@vspin/profiler";
import { settingsOf } from "./options.ts";
import { progressOf } from "./time.ts";
import type { SimulationOptions } from "./types.ts";

export type SeededOptions = SimulationOptions & { seed: number };

/** The counters of a mapping's steps under ideal timing, with nothing recorded, paced or saved. */
export async function runIdeally(
  mapping: Mapping,
  options: SeededOptions,
  stage: string,
): Promise<BoardRecord> {
  const { seed, threads, kernelCache, exactWeights, signal } = options;
  const board = await loadBoard(mapping, {
    ...settingsOf(mapping, { ...options, timing: "ideal", paced: false }),
    ...{ seed, threads, kernelCache, exactWeights },
    onProgress: progressOf(mapping.network, options.onProgress, stage),
  });
  const stop = () => board.stop();
  signal?.addEventListener("abort", stop);
  try {
    for (const step of mapping.network.steps) if (!signal?.aborted) await board.step(step);
    return await board.record();
  } finally {
    signal?.removeEventListener("abort", stop);
    await board.close();
  }
}

/**
 * Under board timing, overload changes the spikes and with them the load. The time scale that cures it
 * is the one that the undisturbed spikes need, which takes a second run. Live input cannot be had again.
 */
export async function idealRecordOf(
  mapping: Mapping,
  record: BoardRecord,
  options: SeededOptions,
): Promise<BoardRecord | undefined> {
  const settings = settingsOf(mapping, options);
  if (settings.timing === "ideal" || options.signal?.aborted || record.liveInput.events.length > 0)
    return undefined;
  if (profileSlippage(mapping, record, settings).needed_is_exact) return undefined;
  const ideal = await runIdeally(mapping, options, "Finding the time scale needed");
  return options.signal?.aborted ? undefined : ideal;
}
