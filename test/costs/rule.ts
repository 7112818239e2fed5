// Prices a user's equations, by fitting the prices of operations to what the built-in cells were measured to cost.
import { cellDemand } from "@vspin/compiler";
import { type CostTable, detailOf } from "@vspin/machine";
import { cellCycles } from "@vspin/mapper";
import { type NeuronPopulation, parseNetwork } from "@vspin/network";
import { costAt, type Path, withCosts } from "./fit.ts";
import { leastSquares } from "./least-squares.ts";
import { CELLS } from "./probes.ts";

/** Twelve cells cannot tell more apart, so those of a group share a price. No cell has a table, or a log of its own. */
const GROUPS: Path[][] = [
  [["detail", "neuronBase"]],
  [["detail", "inputBase"]],
  ...[["add", "compare", "load", "store"], ["multiply"], ["divide"], ["exp", "log"]].map((kinds) =>
    kinds.map((kind) => ["operation", kind]),
  ),
];

function withPrices(costs: CostTable, prices: number[]): CostTable {
  return withCosts(
    costs,
    GROUPS.flat(),
    GROUPS.flatMap((group, index) => group.map(() => prices[index])),
  );
}

/** By the rule, over what was measured: of a cell's update, and of an update with one input. */
function ratiosOf(cell: string, costs: CostTable): number[] {
  const { model } = parseNetwork({ populations: [{ size: 1, cell_type: cell }] })
    .populations[0] as NeuronPopulation;
  const demand = { ...cellDemand(model, 7, "s16.15"), costName: undefined };
  const { update, input } = cellCycles(demand, model.receptors.length, costs);
  return [update / costs.neuron[cell], (update + input) / (costs.neuron[cell] + detailOf(costs).input[cell])];
}

function fitTo(cells: string[], costs: CostTable): CostTable {
  const ratiosWith = (only: number) =>
    cells.flatMap((cell) =>
      ratiosOf(
        cell,
        withPrices(
          costs,
          GROUPS.map((_, group) => Number(group === only)),
        ),
      ),
    );
  const rest = ratiosWith(-1);
  const columns = GROUPS.map((_, group) => ratiosWith(group).map((ratio, row) => ratio - rest[row]));
  const rows = rest.map((_, row) => columns.map((column) => column[row]));
  const start = GROUPS.map(([path]) => costAt(costs, path));
  return withPrices(
    costs,
    leastSquares(
      rows,
      rest.map((ratio) => 1 - ratio),
      start,
    ),
  );
}

/**
 * With each cell's error under a rule that was fitted to the others alone. An operation that none of those has keeps the
 * price in `costs`.
 */
export function fitRule(costs: CostTable): { costs: CostTable; errors: Record<string, number> } {
  const errors = CELLS.map((cell) => {
    const ratios = ratiosOf(
      cell,
      fitTo(
        CELLS.filter((other) => other !== cell),
        costs,
      ),
    );
    return [cell, ratios.map((ratio) => ratio - 1).sort((a, b) => Math.abs(b) - Math.abs(a))[0]];
  });
  return { costs: fitTo(CELLS, costs), errors: Object.fromEntries(errors) };
}
