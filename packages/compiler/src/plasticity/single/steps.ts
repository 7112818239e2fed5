import type { Graph } from "../../graph.ts";
import { computeAll } from "../../operations.ts";
import { f64, HOST_FUNCTIONS, HOST_IMPORTS, ScalarWriter } from "../../scalar/writer.ts";
import type { CodeCache } from "../../types.ts";
import { compiled, PAGE_BYTES } from "../compiled.ts";
import { placeTables } from "../layout.ts";
import { DRAW_INPUTS, type RuleGraphs } from "../rule-graphs.ts";

type Step = "preUpdate" | "preApply" | "postUpdate" | "postApply" | "start" | "finish";

/** A rule's graphs as calls, which work on `variables` in the order of `RuleGraphs.variables`. */
export interface RuleSteps extends Record<Step, () => void> {
  variables: Float64Array;
}

function byStep<Made>(
  { pre, post, start, finish }: RuleGraphs,
  make: (graph: Graph) => Made,
): Record<Step, Made> {
  return {
    preUpdate: make(pre.update),
    preApply: make(pre.apply),
    postUpdate: make(post.update),
    postApply: make(post.apply),
    start: make(start),
    finish: make(finish),
  };
}

function entryOf({ tables }: RuleGraphs, table: number, index: number): number {
  return index >= 0 && index < tables[table].end ? tables[table].at(index) : 0;
}

export function interpretSteps(rule: RuleGraphs): RuleSteps {
  const variables = new Float64Array(rule.variables.length);
  const steps = byStep(rule, ({ nodes, stores }) => {
    const values = new Float64Array(nodes.length);
    return () => {
      computeAll(nodes, values, ({ op, n }, index) =>
        op === "load" ? variables[n] : entryOf(rule, n, index),
      );
      for (const { offset, node } of stores) variables[offset] = values[node.id];
    };
  });
  return { variables, ...steps };
}

/** The module's memory holds the tables, and then the variables. */
export function compileSteps(rule: RuleGraphs, cache: CodeCache): RuleSteps {
  const { tables, tableBytes } = placeTables(rule.tables);
  const addressOf = (variable: number) => `(i32.const ${tableBytes + 8 * variable})`;
  const load = (variable: number) => `(f64.load ${addressOf(variable)})`;
  const isWord = (variable: number) => DRAW_INPUTS.some((name) => name === rule.variables[variable]);
  const functions = byStep(rule, (graph) => {
    const writer = new ScalarWriter({
      load: (n) => (isWord(n) ? `(i32.trunc_sat_f64_u ${load(n)})` : load(n)),
      store: (n) => `(local.set $stored) (f64.store ${addressOf(n)} (local.get $stored))`,
      entry(table, index) {
        const { address, ready, table: whole } = tables[table];
        const beyond = ready >= whole.end ? f64(0) : `(call $entry (i32.const ${table}) ${index})`;
        return `(if (result f64) (i32.lt_u ${index} (i32.const ${ready}))
          (then (f64.load offset=${address} (i32.shl ${index} (i32.const 3)))) (else ${beyond}))`;
      },
    });
    const body = writer.write(graph);
    return `(local $stored f64) ${writer.declarations()} ${body}`;
  });
  const text = `(module (import "host" "memory" (memory 0)) ${HOST_IMPORTS}
    (import "host" "entry" (func $entry (param i32 i32) (result f64)))
    ${Object.entries(functions)
      .map(([name, code]) => `(func (export "${name}") ${code})`)
      .join("\n")})`;

  const memory = new WebAssembly.Memory({
    initial: Math.ceil((tableBytes + 8 * rule.variables.length) / PAGE_BYTES),
  });
  const doubles = new Float64Array(memory.buffer);
  for (const { table, address, ready } of tables) {
    for (let index = 0; index < ready; index++) doubles[address / 8 + index] = table.at(index);
  }
  const entry = (table: number, index: number) => entryOf(rule, table, index);
  const { exports } = new WebAssembly.Instance(compiled(text, cache), {
    host: { memory, entry, ...HOST_FUNCTIONS },
  });
  const steps = exports as Record<Step, () => void>;
  return { variables: doubles.subarray(tableBytes / 8), ...steps };
}
