import { InputError, type Warning } from "@vspin/base";
import type { SpikeRecording } from "@vspin/emulator";
import { msOf, type Network, type Recorder } from "@vspin/network";
import { simulate } from "./simulate.ts";
import { rateHz } from "./time.ts";
import type { Run, RunOptions } from "./types.ts";

export type CompareOptions = Omit<
  RunOptions,
  "out" | "weights" | "keepRecordings" | "timing" | "paced" | "trace" | "signal"
>;

/** The earliest spike that one run has and the other lacks. */
interface SpikeDifference {
  segment: number;
  tick: number;
  population: number;
  neuron: number;
  firedIn: "board" | "float64";
}

export interface Comparison {
  /** Both runs record every spike of every neuron, and nothing else. */
  board: Run;
  float64: Run;
  /** Null if all spikes agree. */
  firstDifference: SpikeDifference | null;
}

function neuronsAt({ ticks, neurons }: SpikeRecording, first: number, tick: number): Set<number> {
  let end = first;
  while (ticks[end] === tick) end++;
  return new Set(neurons.subarray(first, end));
}

/** Order within a tick is not relied on. */
function firstSpikeDifference(board: SpikeRecording, float64: SpikeRecording) {
  for (let at = 0; at < Math.max(board.ticks.length, float64.ticks.length); ) {
    const tick = Math.min(
      board.ticks[at] ?? Number.POSITIVE_INFINITY,
      float64.ticks[at] ?? Number.POSITIVE_INFINITY,
    );
    const [onBoard, inFloat] = [neuronsAt(board, at, tick), neuronsAt(float64, at, tick)];
    const lone = [...onBoard, ...inFloat].filter((neuron) => onBoard.has(neuron) !== inFloat.has(neuron));
    if (lone.length > 0) {
      const neuron = lone.reduce((a, b) => Math.min(a, b));
      return { tick, neuron, firedIn: onBoard.has(neuron) ? ("board" as const) : ("float64" as const) };
    }
    at += onBoard.size;
  }
  return undefined;
}

function firstDifference(board: Run, float64: Run): SpikeDifference | null {
  for (const [segment, populations] of board.recordings.entries()) {
    const differences = populations.flatMap(({ spikes }, population) => {
      const other = float64.recordings[segment][population].spikes;
      const difference = spikes && other && firstSpikeDifference(spikes, other);
      return difference ? [{ segment, population, ...difference }] : [];
    });
    if (differences.length > 0) return differences.reduce((a, b) => (b.tick < a.tick ? b : a));
  }
  return null;
}

/** Runs a network in the board's arithmetic, then in float64 with unrounded weights, on the same wiring and input. */
export async function compareArithmetic(network: Network, options: CompareOptions = {}): Promise<Comparison> {
  if (options.time === Number.POSITIVE_INFINITY)
    throw new InputError("time", "a comparison needs an end. Give a time in ms.");
  const recorders = network.populations.flatMap(({ kind }, population): Recorder[] =>
    kind === "neuron" ? [{ population, variable: "spikes", intervalTicks: 1 }] : [],
  );
  const watched = { ...network, recorders };
  const half =
    (before: number): RunOptions["onProgress"] =>
    ({ doneMs, totalMs }) =>
      options.onProgress?.({ doneMs: before * totalMs + doneMs, totalMs: 2 * totalMs });
  const ideal = { ...options, timing: "ideal" } as const;
  const board = await simulate(watched, { ...ideal, onProgress: half(0) });
  const exact = {
    seed: board.seed,
    arithmetic: "float64",
    mappedFor: board.settings.arithmetic,
    exactWeights: true,
    checkOverflow: false,
  } as const;
  const float64 = await simulate(watched, { ...ideal, ...exact, onProgress: half(1) });
  return { board, float64, firstDifference: firstDifference(board, float64) };
}

interface Firing {
  spikes: number;
  rate_hz: number;
}

/** What `vspin compare --json` prints. */
export interface ComparisonDocument {
  seed: number;
  model_ms: number;
  arithmetic: string;
  identical: boolean;
  first_difference: {
    segment: number;
    tick: number;
    time_ms: number;
    population: string;
    neuron: number;
    fired_in: "board" | "float64";
  } | null;
  populations: Record<string, { size: number; board: Firing; float64: Firing }>;
  /** Those of the run in the board's arithmetic. */
  warnings: Warning[];
  notes: Warning[];
}

export function comparisonDocument({
  board,
  float64,
  firstDifference: first,
}: Comparison): ComparisonDocument {
  const { populations, timestepMs } = board.mapping.network;
  const firing = ({ record, modelMs }: Run, index: number): Firing => {
    const { spikes } = record.populations[index];
    return { spikes, rate_hz: rateHz(spikes, populations[index].size, modelMs) };
  };
  return {
    seed: board.seed,
    model_ms: board.modelMs,
    arithmetic: board.settings.arithmetic,
    identical: first === null,
    first_difference: first && {
      segment: first.segment,
      tick: first.tick,
      time_ms: msOf(first.tick, timestepMs),
      population: populations[first.population].label,
      neuron: first.neuron,
      fired_in: first.firedIn,
    },
    populations: Object.fromEntries(
      populations.map(({ label, size }, index) => [
        label,
        { size, board: firing(board, index), float64: firing(float64, index) },
      ]),
    ),
    warnings: board.warnings,
    notes: board.notes ?? [],
  };
}
