import { type Network, parseStep, type Step, ticksOf } from "@vspin/network";

/** The network with its own steps, or with one run of `time` ms. */
export function withTime(network: Network, time: number | undefined): Network {
  if (time === undefined) return network;
  const warnings = [...network.warnings];
  const run: Step = { op: "run", ms: time };
  return {
    ...network,
    steps: [Number.isFinite(time) ? parseStep(network, run, "--time", warnings) : run],
    warnings,
  };
}

/** Over all run steps; Infinity if one has no end. */
export function plannedTicks({ steps, timestepMs }: Network): number {
  return steps.reduce((sum, step) => sum + (step.op === "run" ? ticksOf(step.ms, timestepMs) : 0), 0);
}
