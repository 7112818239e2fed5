import { countOf, type Warning } from "@vspin/base";
import type { LiveOptions } from "@vspin/emulator";
import type { Network } from "@vspin/network";
import { type Run, type SimulationOptions, simulate } from "@vspin/simulator";
import { plannedMs } from "./frames.ts";
import type { Tap } from "./types.ts";

/** What the board must offer for all these taps. A tap also gets the spikes that others asked for. */
export function liveOptionsOf(taps: Tap[]): LiveOptions {
  return {
    populations: [...new Set(taps.flatMap((tap) => tap.populations))],
    frameTicks: Math.min(...taps.map((tap) => tap.frameTicks)),
    input: taps.some((tap) => tap.input),
    onFrame(frame) {
      for (const tap of taps) tap.onFrame(frame);
    },
  };
}

function lateWarnings({ record: { liveInput } }: Run): Warning[] {
  if (liveInput.late === 0) return [];
  const message =
    `${countOf(liveInput.late, "live input was", "live inputs were")} dropped for naming a tick that had passed. ` +
    "Send them earlier, or without a time.";
  return [{ code: "live_input_late", message }];
}

/** Runs a network with taps attached. To them, all its steps are one run. The caller closes them. */
export async function simulateTapped(
  network: Network,
  options: SimulationOptions,
  taps: Tap[],
): Promise<Run> {
  const run = await simulate(network, {
    ...options,
    live: liveOptionsOf(taps),
    async onLoaded(simulation) {
      await options.onLoaded?.(simulation);
      for (const tap of taps) tap.attach(simulation);
      for (const tap of taps) await tap.beforeRun?.(plannedMs(simulation.mapping.network), options.signal);
    },
  });
  for (const tap of taps) await tap.afterRun?.();
  const warnings = [...lateWarnings(run), ...taps.flatMap((tap) => tap.warnings?.() ?? [])];
  return { ...run, warnings: [...run.warnings, ...warnings] };
}
