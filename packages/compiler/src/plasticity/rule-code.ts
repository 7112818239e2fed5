import {
  BOARD_TRACE_BITS,
  type Expression,
  evaluate,
  type RuleStatement,
  type RuleVariable,
} from "@vspin/cells";
import { EquationEmitter, f64 } from "./equations.ts";
import { type RuleFormat, type RulePlan, timingFormat, weightFormat } from "./formats.ts";
import { DIALECTS, type Table, tableOf } from "./tables.ts";

/** The host keeps this many entries of a table ready, and works out the rest when they are asked for. */
const MOST_READY_ENTRIES = 16384;

export interface PlacedTable {
  table: Table;
  address: number;
  ready: number;
}

/**
 * The equations of one rule as WebAssembly text, with the locals and tables that they turn out to need.
 * Draws depend on the i32 locals `$source`, `$target` and `$now`, and on which call of the rule makes them.
 */
export class RuleCode {
  /** From address 0 on. */
  readonly tables: PlacedTable[] = [];
  tableBytes = 0;
  private readonly plan: RulePlan;
  private readonly format: RuleFormat;
  private readonly timing: EquationEmitter;
  private readonly weight: EquationEmitter;
  private readonly locals = new Map<string, string>();
  private readonly kinds: Map<string, RuleVariable["kind"]>;
  private draws = 0;

  constructor(plan: RulePlan) {
    const { pre, post, synapse } = plan.model.programs[plan.toolchain].timing;
    this.plan = plan;
    this.format = timingFormat(plan);
    this.kinds = new Map(
      [...pre.variables, ...post.variables, ...synapse].map(({ name, kind }) => [name, kind]),
    );
    this.weight = new EquationEmitter({
      format: weightFormat(plan),
      local: (name) => this.weightLocal(name),
    });
    this.timing = new EquationEmitter({
      format: this.format,
      local: (name) => this.local(name),
      assigned: (name, value) => this.assigned(name, value),
      call: (node, emitter) => this.call(node, emitter),
      act: ({ action, operands: [x, x3] }, emitter) => `
        (local.set ${this.weightLocal("x")} ${emitter.value(x)})
        (local.set ${this.weightLocal("x3")} ${x3 ? emitter.value(x3) : f64(0)})
        ${this.weight.statements(this.weightProgram?.[action] ?? [])}`,
    });
  }

  /** The local for a name of the timing rule. Locals are numbered, so no text of the user's reaches the code. */
  local(name: string): string {
    const local = this.locals.get(name) ?? `$v${this.locals.size}`;
    this.locals.set(name, local);
    return local;
  }

  /** Of all the locals so far. */
  declarations(): string {
    return [...this.locals.values()].map((local) => `(local ${local} f64)`).join(" ");
  }

  statements(statements: RuleStatement[]): string {
    return this.timing.statements(statements);
  }

  /** A weight is finer than the timing rule's steps, so nothing in it is rounded. */
  delivery(deliver: Expression): string {
    return new EquationEmitter({
      format: { ...this.format, stepsPerUnit: null },
      local: (name) => this.local(name),
      call: (node, emitter) => this.call(node, emitter),
    }).value(deliver);
  }

  startWeightRule(): string {
    return (this.weightProgram?.sums ?? [])
      .map((sum) => `(local.set ${this.weightLocal(sum)} ${f64(0)})`)
      .join("");
  }

  finishWeightRule(): string {
    return this.weight.statements(this.weightProgram?.finish ?? []);
  }

  initial({ kind, initial }: RuleVariable): number {
    const value = evaluate(initial, (name) => this.format.values.get(name) ?? Number.NaN);
    return kind === "count" ? Math.floor(value) : this.format.held(value);
  }

  private get weightProgram() {
    return this.plan.model.programs[this.plan.toolchain].weight;
  }

  private weightLocal(name: string): string {
    return this.local(name === "w" ? name : `weight ${name}`);
  }

  private assigned(name: string, value: string): string {
    const kind = this.kinds.get(name);
    if (kind === "count") return `(f64.floor ${value})`;
    const narrow = this.format.stepsPerUnit === 2 ** BOARD_TRACE_BITS;
    return kind === "trace" && narrow ? `(call $wrap ${value})` : value;
  }

  private call(node: { name: string; operands: Expression[] }, emitter: EquationEmitter): string | undefined {
    const { stepsPerUnit, values } = this.format;
    const bits = stepsPerUnit === null ? null : Math.log2(stepsPerUnit);
    if (node.name === "uniform") {
      return `(f64.mul (f64.convert_i32_u ${this.draw(bits ?? 32)}) ${f64(2 ** -(bits ?? 32))})`;
    }
    const table = tableOf(node, values, bits, DIALECTS[this.plan.toolchain]);
    if (table === undefined) return undefined;
    const index =
      node.name === "decay"
        ? `(i32.trunc_sat_f64_s ${emitter.value(node.operands[0])})`
        : this.draw(BOARD_TRACE_BITS);
    return this.lookUp(table, index);
  }

  private draw(bits: number): string {
    const word = `(call $draw (i32.const ${this.draws++}) (local.get $source) (local.get $target) (local.get $now))`;
    return `(i32.shr_u ${word} (i32.const ${32 - bits}))`;
  }

  /** As on the board, a negative index counts as a huge one, and gives 0. */
  private lookUp(table: Table, index: string): string {
    const number = this.place(table);
    const { address, ready } = this.tables[number];
    const ended = `(f64.ge (f64.convert_i32_u (local.get $index)) ${f64(Math.min(table.end, 2 ** 31))})`;
    const far = `(call $entry (i32.const ${number}) (local.get $index))`;
    const beyond = ready >= table.end ? f64(0) : `(if (result f64) ${ended} (then ${f64(0)}) (else ${far}))`;
    return `(if (result f64) (i32.lt_u (local.tee $index ${index}) (i32.const ${ready}))
      (then (f64.load offset=${address} (i32.shl (local.get $index) (i32.const 3))))
      (else ${beyond}))`;
  }

  private place(table: Table): number {
    const known = this.tables.findIndex((placed) => placed.table.key === table.key);
    if (known >= 0) return known;
    const ready = Math.min(Math.ceil(table.end), MOST_READY_ENTRIES);
    this.tables.push({ table, address: this.tableBytes, ready });
    this.tableBytes += 8 * ready;
    return this.tables.length - 1;
  }
}
