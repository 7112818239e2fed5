import { type BoardRecord, loadBoard } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { profileSlippage } from "@vspin/profiler";
import { settingsOf } from "./options.ts";
import { createInputFeed, liveOptionsOf } from "./repeat.ts";
import { progressOf } from "./time.ts";
import type { SimulationOptions } from "./types.ts";

export type SeededOptions = SimulationOptions & { seed: number };

/** The counters of a mapping's steps under ideal timing, with nothing recorded, paced or saved. */
export async function runIdeally(
  mapping: Mapping,
  options: SeededOptions,
  stage: string,
): Promise<BoardRecord> {
  const { seed, threads, kernelCache, signal } = options;
  const board = await loadBoard(mapping, {
    ...settingsOf(mapping, { ...options, timing: "ideal", paced: false }),
    ...{ seed, threads, kernelCache },
    live: liveOptionsOf({ liveInput: options.liveInput }),
    onProgress: progressOf(mapping.network, options.onProgress, stage),
  });
  const stop = () => board.stop();
  signal?.addEventListener("abort", stop);
  try {
    const feedInput = createInputFeed(board, mapping.network, options.liveInput);
    for (const step of mapping.network.steps) {
      if (signal?.aborted) break;
      feedInput(step);
      await board.step(step);
    }
    return await board.record();
  } finally {
    signal?.removeEventListener("abort", stop);
    await board.close();
  }
}

/**
 * Under board timing, overload changes the spikes and with them the load. The time scale that cures it
 * is the one that the undisturbed spikes need, which takes a second run.
 */
export async function idealRecordOf(
  mapping: Mapping,
  record: BoardRecord,
  options: SeededOptions,
): Promise<BoardRecord | undefined> {
  const settings = settingsOf(mapping, options);
  if (settings.timing === "ideal" || options.signal?.aborted) return undefined;
  if (profileSlippage(mapping, record, settings).needed_is_exact) return undefined;
  const ideal = await runIdeally(
    mapping,
    { ...options, liveInput: record.liveInput.events },
    "Finding the time scale needed",
  );
  return options.signal?.aborted ? undefined : ideal;
}
