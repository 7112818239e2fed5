import type { Arithmetic, ToolchainVersion } from "@vspin/base";
import { type CellModel, type Expression, walk } from "@vspin/cells";
import type { CellDemand, OperationCounts } from "./types.ts";
import { expressionsOf, usageOf } from "./usage.ts";

const KINDS = ["add", "multiply", "divide", "compare", "exp", "log", "lookup", "random", "load", "store"];

const COSTS: Record<string, OperationCounts> = {
  "+": { add: 1 },
  "-": { add: 1 },
  neg: { add: 1 },
  floor: { add: 1 },
  ceil: { add: 2 },
  "*": { multiply: 1 },
  "/": { divide: 1 },
  "**": { exp: 1, log: 1, multiply: 1 },
  exp: { exp: 1 },
  log: { log: 1 },
  sqrt: { log: 1 },
  uniform: { random: 1 },
  normal: { random: 1, log: 1 },
  truncated: {},
};

/** What a cell takes from a core, counted from its equations. Every receptor is taken to have input. */
export function cellDemand(
  model: CellModel,
  toolchain: ToolchainVersion,
  arithmetic: Arithmetic,
): CellDemand {
  const program = model.programs[toolchain];
  const { quantities, tables } = usageOf(program);
  const tableNames = new Set(tables.map(({ name }) => name));
  const onInput = program.onInput.flat();
  const [operations, inputOperations] = [[...onInput, ...program.step], onInput].map((statements) => {
    const counts: OperationCounts = Object.fromEntries(KINDS.map((kind) => [kind, 0]));
    for (const expression of expressionsOf(statements)) {
      walk(expression, (node) => {
        for (const [kind, count] of Object.entries(costOf(node, tableNames))) counts[kind] += count;
      });
    }
    return counts;
  });
  const values = quantities.length + program.state.length;
  operations.load = values + model.receptors.length;
  operations.store = program.state.length + model.receptors.length;
  const bytes = arithmetic === "float64" ? 8 : 4;
  return {
    costName: model.builtIn,
    operations,
    inputOperations,
    dtcmBytesPerNeuron: bytes * values,
    dtcmTableBytes: bytes * tables.reduce((entries, { size }) => entries + size, 0),
  };
}

function isFixed(node: Expression): boolean {
  return node.kind === "number" || (node.kind === "name" && node.name === "dt");
}

function costOf(node: Expression, tables: Set<string>): OperationCounts {
  if (node.kind === "number" || node.kind === "name" || node.kind === "apply") return {};
  if (node.kind === "index") return { lookup: 1 };
  if (node.kind === "call" && tables.has(node.name)) return { lookup: 1, multiply: 1, add: 3 };
  // A compiler works these out beforehand.
  if (node.operands.length > 0 && node.operands.every(isFixed)) return {};
  const name = node.kind === "operator" ? node.operator : node.name;
  const [first, second] = node.operands.map((operand) =>
    operand.kind === "number" ? operand.value : Number.NaN,
  );
  const isShift = (factor: number) => Number.isInteger(Math.log2(Math.abs(factor)));
  if (name === "**" && Number.isInteger(second)) return { multiply: Math.max(Math.abs(second) - 1, 0) };
  if ((name === "/" && isShift(second)) || (name === "*" && (isShift(first) || isShift(second))))
    return { add: 1 };
  return COSTS[name] ?? { compare: 1 };
}
