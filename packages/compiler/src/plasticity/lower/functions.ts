import { BOARD_TRACE_BITS, type Expression, expressionsOf, type TimingProgram, walk } from "@vspin/cells";
import type { Node } from "../../graph.ts";
import type { Builder } from "../../lower/builder.ts";
import { type RulePlan, timingFormat } from "../formats.ts";
import { DRAW_INPUTS } from "../rule-graphs.ts";
import { DIALECTS, type Table, tableOf } from "../tables.ts";
import type { Call, RuleExpressions } from "./expressions.ts";
import type { Variables } from "./variables.ts";

/** `uniform`, `random_ticks` and `decay`, with the tables that all of a rule's graphs turn out to need. */
export class TimingFunctions {
  readonly tables: Table[] = [];
  private readonly plan: RulePlan;
  private readonly values: Map<string, number>;
  /** Null in floating point. */
  private readonly bits: number | null;
  private readonly draws: Expression[];

  constructor(plan: RulePlan) {
    const { stepsPerUnit, values } = timingFormat(plan);
    this.plan = plan;
    this.values = values;
    this.bits = stepsPerUnit === null ? null : Math.log2(stepsPerUnit);
    this.draws = drawsOf(plan.model.programs[plan.toolchain].timing);
  }

  lower(call: Call, b: Builder, variables: Variables, expressions: RuleExpressions): Node | undefined {
    const draw = (bits: number) =>
      b.node("shr", "u32", [hash(b, variables, this.draws.indexOf(call))], 32 - bits);
    if (call.name === "uniform") {
      const bits = this.bits ?? 32;
      return b.of("mul", b.node("toFloat", "f64", [draw(bits)]), 2 ** -bits);
    }
    const table = tableOf(call, this.values, this.bits, DIALECTS[this.plan.toolchain]);
    if (table === undefined) return undefined;
    const index =
      call.name === "decay"
        ? b.node("toInt", "i32", [expressions.number(call.operands[0])])
        : draw(BOARD_TRACE_BITS);
    return b.node("entry", "f64", [index], this.numberOf(table));
  }

  private numberOf(table: Table): number {
    const known = this.tables.findIndex(({ key }) => key === table.key);
    return known >= 0 ? known : this.tables.push(table) - 1;
  }
}

/** Every call that draws. Its place in this list goes into its draws, so another order would give other weights. */
function drawsOf({ pre, post, deliver }: TimingProgram): Expression[] {
  const roots = [...post.update, ...pre.update, ...post.apply, ...pre.apply].flatMap(
    ({ condition, ...rest }) => [...expressionsOf(rest), ...(condition ? [condition] : [])],
  );
  const draws: Expression[] = [];
  for (const root of deliver ? [...roots, deliver] : roots) {
    walk(root, (node) => {
      if (node.kind === "call" && (node.name === "uniform" || node.name === "random_ticks")) draws.push(node);
    });
  }
  return draws;
}

/** A draw has no state: it is a hash, by the finishing steps of MurmurHash3, of which call it is and its inputs. */
function hash(b: Builder, variables: Variables, call: number): Node {
  const [source, target, tick, first, ...seeds] = DRAW_INPUTS.map((name) => variables.read(name, "u32"));
  const fold = (x: Node, n: number) => b.of("xor", x, b.node("shr", "u32", [x], n));
  const stir = (x: Node, word: Node) =>
    fold(b.of("mul", fold(b.of("mul", fold(b.of("xor", x, word), 16), 0x85ebca6b), 13), 0xc2b2ae35), 16);
  const words = [source, target, tick].map((word, i) => b.of("add", word, seeds[i]));
  return [first, ...words].reduce(stir, b.constant("u32", call));
}
