import type { Warning } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { type Network, ticksOf } from "@vspin/network";

/** The lengths in ticks of the runs from each start. */
function segmentsOf({ steps, timestepMs }: Network): number[][] {
  const segments: number[][] = [[]];
  for (const step of steps) {
    if (step.op === "reset") segments.push([]);
    if (step.op === "run" && step.ms > 0) segments[segments.length - 1].push(ticksOf(step.ms, timestepMs));
  }
  return segments.filter((runs) => runs.length > 0);
}

/** Toolchain 7 loads a network afresh after a reset if any of it learns, and otherwise only rewinds it. Both have a fault. */
export function resetWarnings({ network, toolchain }: Mapping): Warning[] {
  const segments = segmentsOf(network);
  if (toolchain.version !== 7 || segments.length < 2) return [];
  const { populations, projections, recorders } = network;
  const learners = new Set(
    projections.flatMap(({ post, plasticity, rewiring }) => (plasticity || rewiring ? post : [])),
  );
  if (learners.size > 0) {
    const hasStatic = populations.some(({ kind }, index) => kind === "neuron" && !learners.has(index));
    const message =
      "At the second run after a reset, a board returns the populations without plastic input to their first state again. " +
      "Here they go on. For a board, use one run after each reset.";
    return hasStatic && segments.slice(1).some((runs) => runs.length > 1)
      ? [{ code: "board_repeats_reset", message }]
      : [];
  }
  const hasColours = projections.some(({ pre }) => populations[pre].kind === "neuron");
  const periods = [
    hasColours ? 2 ** toolchain.colourBits : 1,
    ...recorders.map(({ intervalTicks }) => intervalTicks),
  ];
  const lengths = segments.slice(0, -1).map((runs) => runs.reduce((sum, ticks) => sum + ticks));
  if (lengths.every((ticks) => periods.every((period) => ticks % period === 0))) return [];
  const message =
    "On a board a reset leaves a core's counters running, so its neurons' spikes can seem late and be lost, and samples " +
    "are taken at other times. Here all start again. For a board, reset after a multiple of 16 steps and of each sampling interval.";
  return [{ code: "board_keeps_counters", message }];
}
