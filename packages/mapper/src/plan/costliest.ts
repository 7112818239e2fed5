import { countOf, formatCount, sum } from "@vspin/base";
import { type CellDemand, cellDemand } from "@vspin/compiler";
import type { Machine } from "@vspin/machine";
import type { Mapping } from "../types.ts";

const NOUNS: Record<string, string> = {
  add: "addition",
  multiply: "multiplication",
  divide: "division",
  compare: "comparison",
  exp: "exponential",
  log: "logarithm",
  lookup: "table lookup",
  random: "random draw",
};

const CURES: Record<string, string> = {
  divide: "multiply by a reciprocal from `constants`",
  exp: "use `constants` or a table",
  log: "use `constants` or a table",
};

/** A clause that says where a cell's cycles go. Nothing for a cell that is priced as a whole. */
export function costliestOperation({ costName, operations }: CellDemand, costs: Machine["costs"]): string {
  if (costName !== undefined && Object.hasOwn(costs.neuron, costName)) return "";
  const priced = Object.entries(operations)
    .map(([kind, count]) => ({ kind, count, cycles: count * costs.operation[kind] }))
    .sort((a, b) => b.cycles - a.cycles);
  const [{ kind, count, cycles }] = priced;
  const total = formatCount(sum(priced.map((one) => one.cycles)));
  const cure = CURES[kind] ? `; ${CURES[kind]}` : "";
  const share = `${formatCount(cycles)} of an update's ${total} cycles go to ${countOf(count, NOUNS[kind] ?? kind)}`;
  return `the costliest operation is ${kind} (${share}${cure})`;
}

/** The same, of a population of a finished mapping. */
export function costliestOperationOf({ network, machine, toolchain }: Mapping, index: number): string {
  const population = network.populations[index];
  if (population.kind !== "neuron") return "";
  return costliestOperation(
    cellDemand(population.model, toolchain.version, machine.arithmetic),
    machine.costs,
  );
}
