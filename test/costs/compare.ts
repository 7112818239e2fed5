import type { NetworkFile } from "@vspin/network";
import { coreNames, type Loads, runAsScripts } from "./engines.ts";

/** How far the fast engine's loads may be from the ARM engine's, as a share of those. */
const TOLERANCE = { mean: 0.1, worst: 0.2 };

export interface Comparison {
  title: string;
  /** What the fast engine advises after a run in real time. The loads are compared at that time scale. */
  advised: number;
  /** Cores that one engine has and the other lacks. */
  unmatched: string[];
  /** By core: the fast engine's load over the ARM engine's, less 1. */
  errors: { name: string; mean: number; worst: number }[];
  /** The cores that overran on the ARM engine: at the advised time scale, and at half of it if that is 1 or more. */
  overruns: { atAdvised: number; atHalf?: number };
  /** On the ARM engine, at the advised time scale. */
  lostPackets: number;
}

export async function compareLoads(files: NetworkFile[]): Promise<Comparison[]> {
  const at = (file: NetworkFile, time_scale_factor: number) => ({ ...file, time_scale_factor });
  const advice = (await runAsScripts("fast", files)).map((loads) => loads.needed_time_scale_factor);
  const advised = files.map((file, index) => at(file, advice[index]));
  const halved = files.flatMap((file, index) =>
    advice[index] > 1 ? at(file, Math.floor(advice[index] / 2)) : [],
  );
  const fast = await runAsScripts("fast", advised);
  const arm = await runAsScripts("arm", [...advised, ...halved]);
  const hurried = arm.slice(files.length);
  return files.map(({ title = "" }, index) => {
    const [ours, theirs] = [byName(fast[index]), byName(arm[index])];
    const names = [...new Set([...ours.keys(), ...theirs.keys()])];
    const errors = names.flatMap((name) => {
      const [one, other] = [ours.get(name), theirs.get(name)];
      if (!one || !other) return [];
      return {
        name,
        mean: one.mean_load / other.mean_load - 1,
        worst: one.worst_load / other.worst_load - 1,
      };
    });
    const atHalf = advice[index] > 1 ? hurried.shift()?.overrun_cores : undefined;
    return {
      title,
      advised: advice[index],
      unmatched: names.filter((name) => !(ours.has(name) && theirs.has(name))),
      errors,
      lostPackets: arm[index].lost_packets,
      overruns: { atAdvised: arm[index].overrun_cores, atHalf },
    };
  });
}

function byName(loads: Loads): Map<string, Loads["cores"][number]> {
  return new Map(coreNames(loads).map((name, index) => [name, loads.cores[index]]));
}

/** In words; none if the fast engine is as near as it should be. */
export function faultsOf({ unmatched, errors, overruns }: Comparison): string[] {
  const tooFar = (part: "mean" | "worst") =>
    errors
      .filter((error) => !(Math.abs(error[part]) <= TOLERANCE[part]))
      .map((error) => `${error.name}: ${part} load off by ${percent(error[part])}`);
  return [
    ...unmatched.map((name) => `${name}: on one engine only`),
    ...tooFar("mean"),
    ...tooFar("worst"),
    ...(overruns.atAdvised > 0 ? ["overruns at the advised time scale"] : []),
    ...(overruns.atHalf === 0 ? ["keeps up at half the advised time scale"] : []),
  ];
}

export function percent(share: number): string {
  return `${share > 0 ? "+" : ""}${(100 * share).toFixed(1)}%`;
}
