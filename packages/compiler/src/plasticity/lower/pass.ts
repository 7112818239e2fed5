import { BOARD_TRACE_BITS, type RuleProgram, type RuleStatement } from "@vspin/cells";
import type { Graph, Node } from "../../graph.ts";
import { Builder } from "../../lower/builder.ts";
import {
  LARGEST_WEIGHT,
  type RuleFormat,
  type RulePlan,
  storedUnit,
  timingFormat,
  weightFormat,
} from "../formats.ts";
import { RuleExpressions } from "./expressions.ts";
import type { TimingFunctions } from "./functions.ts";
import { numberOf, Variables } from "./variables.ts";

/** The weight rule's names are its own, except for `w`. */
export function weightName(name: string): string {
  return name === "w" ? name : `weight.${name}`;
}

/** Makes one of a rule's graphs. */
export class RulePass {
  private readonly b = new Builder();
  private readonly plan: RulePlan;
  private readonly program: RuleProgram;
  private readonly format: RuleFormat;
  private readonly functions: TimingFunctions;
  private readonly variables: Variables;
  private readonly timing: RuleExpressions;
  private readonly weight: RuleExpressions;

  constructor(plan: RulePlan, lasting: string[], functions: TimingFunctions) {
    this.plan = plan;
    this.program = plan.model.programs[plan.toolchain];
    this.format = timingFormat(plan);
    this.functions = functions;
    this.variables = new Variables(this.b, lasting);
    this.timing = this.timingExpressions(this.format);
    this.weight = new RuleExpressions(this.b, {
      format: weightFormat(plan),
      read: (name) => this.variables.read(weightName(name)),
    });
  }

  statements(statements: RuleStatement[]): Graph {
    this.run(statements, this.timing);
    return this.variables.finish();
  }

  start(): Graph {
    const { b, variables } = this;
    variables.write("w", b.of("mul", variables.read("synapse.weight"), storedUnit(this.plan)));
    for (const sum of this.program.weight?.sums ?? []) variables.write(weightName(sum), b.constant("f64", 0));
    return variables.finish();
  }

  /** Stores the weight, floored as on the board. Where the board's 16 bits would wrap, these stop. */
  finish(): Graph {
    const { b, variables, plan } = this;
    const { weight, timing } = this.program;
    if (weight) {
      this.run(weight.finish, this.weight);
      const learnt = this.inStoredUnits(numberOf(b, variables.read("w")), "floor");
      const held = plan.exactWeights || timing.deliver ? learnt : b.of("minimum", learnt, LARGEST_WEIGHT);
      variables.write("synapse.weight", held);
      if (timing.deliver) variables.write("w", b.of("mul", held, storedUnit(plan)));
    }
    // A weight is finer than the timing rule's steps, so nothing in what it delivers is floored to those.
    const amount =
      timing.deliver && this.timingExpressions({ ...this.format, stepsPerUnit: null }).number(timing.deliver);
    variables.write(
      "synapse.delivered",
      amount ? this.inStoredUnits(amount, "round") : variables.read("synapse.weight"),
    );
    return variables.finish();
  }

  private timingExpressions(format: RuleFormat): RuleExpressions {
    return new RuleExpressions(this.b, {
      format,
      read: (name) => this.variables.read(name),
      call: (node, expressions) => this.functions.lower(node, this.b, this.variables, expressions),
    });
  }

  private run(statements: RuleStatement[], expressions: RuleExpressions): void {
    for (const statement of statements) {
      const build = () => this.carryOut(statement, expressions);
      if (statement.condition) this.variables.where(expressions.mask(statement.condition), build);
      else build();
    }
  }

  private carryOut(statement: RuleStatement, expressions: RuleExpressions): void {
    const { b, variables } = this;
    if ("action" in statement) {
      const [x, x3 = b.constant("f64", 0)] = statement.operands.map((operand) => expressions.number(operand));
      variables.write(weightName("x"), x);
      variables.write(weightName("x3"), x3);
      this.run(this.program.weight?.[statement.action] ?? [], this.weight);
      return;
    }
    const value = expressions.lower(statement.value);
    if (expressions === this.weight) variables.write(weightName(statement.target), value);
    else variables.write(statement.target, this.fitted(statement.target, value));
  }

  /** What a variable of the timing rule holds of a value. */
  private fitted(name: string, value: Node): Node {
    const { pre, post, synapse } = this.program.timing;
    const kind = [...pre.variables, ...post.variables, ...synapse].find((other) => other.name === name)?.kind;
    if (kind === "count") return this.b.of("floor", numberOf(this.b, value));
    const narrow = this.format.stepsPerUnit === 2 ** BOARD_TRACE_BITS;
    return kind === "trace" && narrow ? this.wrapped(numberOf(this.b, value)) : value;
  }

  /** A trace is an int16 with 11 fraction bits. Counts it if it does not fit. */
  private wrapped(trace: Node): Node {
    const { b, variables } = this;
    const steps = b.node("toInt", "i32", [b.of("floor", b.of("mul", trace, 2 ** BOARD_TRACE_BITS))]);
    const low = b.of("sub", b.of("and", b.of("add", steps, 0x8000), 0xffff), 0x8000);
    const held = b.of("mul", numberOf(b, low), 2 ** -BOARD_TRACE_BITS);
    const lost = b.of("le", 1, b.of("abs", b.of("sub", held, trace)));
    variables.write("losses.wrapped", b.of("add", variables.read("losses.wrapped"), numberOf(b, lost)));
    return held;
  }

  /** Never negative, nor NaN. */
  private inStoredUnits(value: Node, rounding: "floor" | "round"): Node {
    const { b, plan } = this;
    const exact = b.of("mul", value, 1 / storedUnit(plan));
    const amount = plan.exactWeights ? exact : b.of(rounding, exact);
    return b.of("select", b.of("lt", 0, amount), amount, 0);
  }
}
