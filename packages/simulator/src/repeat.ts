import type { Board, LiveInput, LiveOptions } from "@vspin/emulator";
import { type Network, type Step, ticksOf } from "@vspin/network";
import type { Run, SimulationOptions } from "./types.ts";

/** The options under which a run's network gives the same spikes and counters again. */
export function repeatOptions({ seed, settings, mapping, record }: Run): SimulationOptions {
  const { arithmetic, timing, neuronsPerCore, exactWeights } = settings;
  return {
    ...{ seed, arithmetic, timing, neuronsPerCore, exactWeights },
    toolchain: mapping.toolchain.version,
    quirks: mapping.toolchain.keepsQuirks ? "keep" : "mend",
    placer: mapping.placer,
    bootedMachine: mapping.machine,
    liveInput: record.liveInput.events,
  };
}

/** The board's live options, with input open if there is some to send in again. */
export function liveOptionsOf({ live, liveInput = [] }: SimulationOptions): LiveOptions | undefined {
  return liveInput.length === 0 ? live : { populations: [], frameTicks: 1, ...live, input: true };
}

/** Returns what to call before each step: it sends the board the saved input that falls within that step. */
export function createInputFeed(
  board: Board,
  { timestepMs }: Network,
  events: LiveInput[] = [],
): (step: Step) => void {
  let [next, segment, end] = [0, 0, 0];
  return (step) => {
    if (step.op === "reset") [segment, end] = [segment + 1, 0];
    if (step.op !== "run") return;
    end += ticksOf(step.ms, timestepMs);
    for (; events[next]?.segment === segment && events[next].tick < end; next++) {
      const { population, neuron, tick, rateHz } = events[next];
      if (rateHz === undefined) board.inject(population, [neuron], tick);
      else board.setRate(population, neuron, rateHz, tick);
    }
  };
}
