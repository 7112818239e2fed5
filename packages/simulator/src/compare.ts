import { InputError, type Warning } from "@vspin/base";
import { msOf, type Network, type Recorder } from "@vspin/network";
import type { RecordedRun } from "./recordings/chunk-index.ts";
import { spikePieces } from "./recordings/spikes.ts";
import { Spool } from "./recordings/spool.ts";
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
  board: Run;
  float64: Run;
  /** Every spike of every neuron in each run, and nothing else. They can be read until `close`. */
  spikes: { board: RecordedRun; float64: RecordedRun };
  /** Null if all spikes agree. */
  firstDifference: SpikeDifference | null;
  close(): void;
}

/** Walks through a recorder's spikes, by tick and then neuron. After the last, its tick is Infinity. */
function walk(source: RecordedRun, segment: number, recorder: Recorder) {
  const pieces = spikePieces(source, segment, recorder);
  let piece = pieces.next().value;
  let at = 0;
  const spike = {
    tick: Number.POSITIVE_INFINITY,
    neuron: 0,
    advance(): void {
      if (at === piece?.ticks.length) [piece, at] = [pieces.next().value, 0];
      spike.tick = piece ? piece.ticks[at] : Number.POSITIVE_INFINITY;
      spike.neuron = piece ? piece.neurons[at++] : 0;
    },
  };
  spike.advance();
  return spike;
}

function firstDifference({ board, float64 }: Comparison["spikes"]): SpikeDifference | null {
  for (const segment of board.run.record.segmentTicks.keys()) {
    let first: SpikeDifference | undefined;
    for (const recorder of board.run.mapping.network.recorders) {
      const [one, other] = [walk(board, segment, recorder), walk(float64, segment, recorder)];
      const end = first?.tick ?? Number.POSITIVE_INFINITY;
      while (one.tick < end && one.tick === other.tick && one.neuron === other.neuron) {
        one.advance();
        other.advance();
      }
      if (Math.min(one.tick, other.tick) >= end) continue;
      const onBoard = (one.tick - other.tick || one.neuron - other.neuron) < 0;
      const { tick, neuron } = onBoard ? one : other;
      first = {
        segment,
        population: recorder.population,
        tick,
        neuron,
        firedIn: onBoard ? "board" : "float64",
      };
    }
    if (first) return first;
  }
  return null;
}

/**
 * Runs a network in the board's arithmetic, then in float64 with unrounded weights, on the same wiring and input.
 * Spikes that are too many for memory wait in a temporary file, in `folder` if that can be written.
 */
export async function compareArithmetic(
  network: Network,
  options: CompareOptions = {},
  folder?: string,
): Promise<Comparison> {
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
  const spools = [new Spool(folder), new Spool(folder)];
  const close = () => {
    for (const spool of spools) spool.close();
  };
  const side = (index: number) =>
    ({
      ...options,
      timing: "ideal",
      keepRecordings: false,
      onRecording: spools[index].add,
      onProgress: half(index),
    }) as const;
  try {
    const board = await simulate(watched, side(0));
    const exact = {
      seed: board.seed,
      arithmetic: "float64",
      exactWeights: true,
      checkOverflow: false,
    } as const;
    const float64 = await simulate(watched, { ...side(1), ...exact });
    const spikes = { board: spools[0].recorded(board), float64: spools[1].recorded(float64) };
    return { board, float64, spikes, firstDifference: firstDifference(spikes), close };
  } catch (error) {
    close();
    throw error;
  }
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
