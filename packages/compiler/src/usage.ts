import { type Assignment, type CellProgram, drawsRandom, type Expression, walk } from "@vspin/cells";

/** What a core must hold for a program: only what its ticks read. */
export interface Usage {
  /** The parameters and constants. */
  quantities: CellProgram["parameters"];
  tables: CellProgram["tables"];
  drawsRandom: boolean;
}

export function expressionsOf(assignments: Assignment[]): Expression[] {
  return assignments.flatMap(({ value, condition }) => (condition ? [condition, value] : [value]));
}

export function usageOf(program: CellProgram): Usage {
  const expressions = expressionsOf([...program.onInput.flat(), ...program.step, ...program.onSpike]);
  const read = new Set<string>();
  for (const expression of expressions) {
    walk(expression, (node) => "name" in node && node.kind !== "apply" && read.add(node.name));
  }
  return {
    quantities: [...program.parameters, ...program.constants].filter(({ name }) => read.has(name)),
    tables: program.tables.filter(({ name }) => read.has(name)),
    drawsRandom: expressions.some(drawsRandom),
  };
}
