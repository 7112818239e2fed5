// Finds the costs with which the fast engine gives the loads that the ARM engine counted.
import { loadBoard } from "@vspin/emulator";
import { bootMachine, type CostTable, type Machine } from "@vspin/machine";
import { type Mapping, mapNetwork, pricesOf } from "@vspin/mapper";
import { type NetworkFile, parseNetwork } from "@vspin/network";
import { profileSlippage } from "@vspin/profiler";
import { coreNames, type Loads } from "./engines.ts";
import { leastSquares } from "./least-squares.ts";

/** Where a cost lies in the table, such as `["detail", "input", "IF_curr_exp"]`. */
export type Path = string[];

/** A worst tick is one draw, and a mean the sum of many. */
const WORST_WEIGHT = 0.25;
const USUAL_ERROR = 0.03;
const ROUNDS = 4;
const kernelCache = new Map();

type Tree = { [name: string]: Tree | number };

export function costAt(costs: CostTable, path: Path): number {
  return path.reduce((tree, name) => (tree as Tree)[name], costs as unknown as Tree | number) as number;
}

export function withCosts(costs: CostTable, paths: Path[], values: number[]): CostTable {
  const changed = structuredClone(costs);
  for (const [index, path] of paths.entries())
    (costAt(changed, path.slice(0, -1)) as unknown as Tree)[path[path.length - 1]] = values[index];
  return changed;
}

/** A network, with what the ARM engine counted on each of its cores. */
export class Probe {
  readonly file: NetworkFile;
  private readonly counted: Map<string, Loads["cores"][number]>;
  private readonly network;
  private readonly machine: Machine = bootMachine({ machine: "spinn3" });
  private last?: { prices: string; ratios: Ratio[] };

  constructor(file: NetworkFile, counted: Loads) {
    this.file = file;
    this.network = parseNetwork(file);
    this.counted = new Map(coreNames(counted).map((name, index) => [name, counted.cores[index]]));
    if (counted.overrun_cores > 0)
      throw new Error(`${file.title} overran on the ARM engine. Give it more time.`);
  }

  /** By core. With `isTrial`, the result is not kept for costs that come to the same prices. */
  async ratios(costs: CostTable, isTrial = false): Promise<Ratio[]> {
    const mapping = mapNetwork(this.network, { ...this.machine, toolchain7Costs: costs });
    const prices = JSON.stringify([mapping.cores, pricesOf(mapping)]);
    const ratios = prices === this.last?.prices ? this.last.ratios : await this.run(mapping);
    if (!isTrial) this.last = { prices, ratios };
    return ratios;
  }

  private async run(mapping: Mapping): Promise<Ratio[]> {
    const options = { timing: "ideal", timeScaleFactor: this.file.time_scale_factor ?? 1 } as const;
    const board = await loadBoard(mapping, {
      ...options,
      seed: 1,
      arithmetic: "s16.15",
      threads: 0,
      kernelCache,
    });
    for (const step of this.network.steps) await board.step(step);
    const loads = profileSlippage(mapping, await board.record(), options);
    await board.close();
    return coreNames(loads).map((name, index) => {
      const [ours, theirs] = [loads.cores[index], this.counted.get(name)];
      if (!theirs) throw new Error(`${this.file.title}: the toolchain made no core ${name}.`);
      return { name, mean: ours.mean_load / theirs.mean_load, worst: ours.worst_load / theirs.worst_load };
    });
  }
}

/** The fast engine's load over the ARM engine's. */
export interface Ratio {
  name: string;
  mean: number;
  worst: number;
}

/**
 * By Gauss and Newton's method, on the relative errors. Nearly all costs act linearly, so the slopes are found once,
 * which needs a start that is not far off. A core that the model misses by much counts for less in the next round.
 */
export async function fitCosts(probes: Probe[], start: CostTable, paths: Path[]): Promise<CostTable> {
  const errorsWith = async (values: number[], isTrial: boolean) => {
    const errors: number[] = [];
    for (const probe of probes) {
      for (const { mean, worst } of await probe.ratios(withCosts(start, paths, values), isTrial))
        errors.push(mean - 1, worst - 1);
    }
    return errors;
  };
  let values = paths.map((path) => costAt(start, path));
  const first = await errorsWith(values, false);
  const slopes: number[][] = [];
  for (const [index, value] of values.entries()) {
    const step = 0.02 * value || 1;
    const moved = await errorsWith(values.with(index, value + step), true);
    slopes.push(moved.map((error, row) => (error - first[row]) / step));
  }
  for (let round = 0; round < ROUNDS; round++) {
    const errors = await errorsWith(values, false);
    const weights = errors.map(
      (error, row) => (row % 2 ? WORST_WEIGHT : 1) / Math.hypot(1, error / USUAL_ERROR),
    );
    const rows = weights.map((weight, row) => slopes.map((slope) => weight * slope[row]));
    const wanted = rows.map((row, at) =>
      row.reduce((sum, slope, index) => sum + slope * values[index], -weights[at] * errors[at]),
    );
    values = leastSquares(rows, wanted, values);
  }
  return withCosts(start, paths, values);
}
