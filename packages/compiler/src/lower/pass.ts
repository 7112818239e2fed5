import { type Assignment, type CellProgram, type Format, programOf, type Quantity } from "@vspin/cells";
import { encode, encodingOf } from "../formats.ts";
import type { Graph, Node } from "../graph.ts";
import { type Layout, RANDOM_WORDS } from "../layout.ts";
import type { KernelPlan } from "../types.ts";
import type { Doubles } from "../values.ts";
import { Builder } from "./builder.ts";
import { type Environment, Expressions } from "./expressions.ts";
import { FixedNumbers } from "./fixed.ts";
import { FloatNumbers } from "./float.ts";
import type { Computed, Numbers, Value } from "./numbers.ts";

/** Turns the assignments of one pass into a graph. */
export class PassLowering implements Environment {
  readonly numbers: Numbers;
  private readonly b = new Builder();
  private readonly expressions: Expressions;
  private readonly plan: KernelPlan;
  private readonly layout: Layout;
  private readonly doubles: Doubles;
  private readonly program: CellProgram;
  private readonly quantities: Map<string, Quantity>;
  private readonly formats: Map<string, Format>;
  private readonly values = new Map<string, Value>();
  private readonly changed = new Map<number, Node>();

  constructor(plan: KernelPlan, layout: Layout, doubles: Doubles) {
    this.plan = plan;
    this.layout = layout;
    this.doubles = doubles;
    this.program = programOf(plan);
    const { parameters, constants, state, formats } = this.program;
    this.quantities = new Map([...parameters, ...constants].map((quantity) => [quantity.name, quantity]));
    this.formats = new Map([...formats, ...state.map(({ name, format }) => [name, format] as const)]);
    this.numbers = new (plan.arithmetic === "s16.15" ? FixedNumbers : FloatNumbers)(plan, this.b);
    this.expressions = new Expressions(this.b, this.numbers, this);
  }

  /** `shift` is the ring shift, for a pass that takes in a receptor's input. */
  lower(assignments: Assignment[], shift?: number): Graph {
    const { graph } = this.b;
    if (shift !== undefined) {
      this.b.origin = { equation: assignments[0]?.equation ?? "" };
      this.b.expression = { kind: "name", name: "weight", at: 0 };
      this.bind("weight", this.numbers.weight(shift));
    }
    for (const assignment of assignments) this.assign(assignment);
    const fired = this.values.get("spike.fired");
    graph.fired = fired && this.numbers.mask(fired);
    graph.stores = [...this.changed].map(([offset, node]) => ({ offset, node }));
    return graph;
  }

  /** Zeroes the floats that have all but decayed, before they become denormal and slow. */
  flush(): Graph {
    const { b } = this;
    const tiny = this.plan.arithmetic === "float32" ? 2 ** -100 : 2 ** -900;
    for (const { name } of this.program.state) {
      const { node } = this.read(name) as Computed;
      this.write(name, {
        node: b.of("select", b.of("lt", b.of("abs", node), tiny), 0, node),
        format: "s16.15",
      });
    }
    return this.lower([]);
  }

  read(name: string): Value {
    const known = this.values.get(name);
    if (known !== undefined) return known;
    if (name === "dt") return this.numbers.convert({ literal: this.plan.timestepMs }, "s16.15");
    const column = this.layout.columns.get(name);
    // Only a compartment without current sources has no column.
    if (column === undefined) return { literal: 0 };
    const quantity = this.quantities.get(name);
    const shared = quantity && this.doubles.get(name);
    const node =
      quantity && typeof shared === "number"
        ? this.b.constant(column.type, encode(shared, column, quantity.rounding.constants) || 0)
        : this.b.node("load", column.type, [], column.offset);
    const value = { node, format: quantity?.format ?? this.formats.get(name) ?? "s16.15" };
    this.bind(name, value);
    this.noteTypical(name, value);
    return value;
  }

  bind(name: string, value: Value): void {
    this.values.set(name, value);
  }

  table(name: string): ReturnType<Environment["table"]> {
    const [table, column] = [this.program.tables.find((t) => t.name === name), this.layout.tables.get(name)];
    return table && column && { ...table, ...column };
  }

  /** xoshiro128++, by Blackman and Vigna. */
  draw(): Node {
    const { b } = this;
    const [s0, s1, s2, s3] = RANDOM_WORDS.map((name) => (this.read(name) as Computed).node);
    const rotate = (x: Node, n: number) =>
      b.of("xor", b.node("shl", "u32", [x], n), b.node("shr", "u32", [x], 32 - n));
    const [t2, t3] = [b.of("xor", s2, s0), b.of("xor", s3, s1)];
    const next = [
      b.of("xor", s0, t3),
      b.of("xor", s1, t2),
      b.of("xor", t2, b.node("shl", "u32", [s1], 9)),
      rotate(t3, 11),
    ];
    for (const [i, name] of RANDOM_WORDS.entries()) this.write(name, { node: next[i], format: "u0.32" });
    return b.of("add", rotate(b.of("add", s0, s3), 7), s0);
  }

  private assign({ target, value, condition, equation, rounding }: Assignment): void {
    const { b, numbers, expressions } = this;
    b.origin = { equation };
    b.rounding = rounding;
    const mask = condition && numbers.mask(expressions.lower(condition));
    const build = () => {
      const result = this.fitted(target, expressions.lower(value), value);
      // Names with a dot are the cell's own workings; of those, only currents and stages tell a user anything.
      if (!/^sample\.|\.start$/.test(target)) this.report(target, result);
      return result;
    };
    const result = mask ? expressions.select(mask, b.where(mask, build), this.read(target)) : build();
    this.write(target, result);
    if (!this.layout.columns.has(target)) this.noteTypical(target, result);
  }

  private fitted(target: string, result: Value, expression: Assignment["value"]): Value {
    const format = this.formats.get(target) ?? (target.startsWith("sample.gsyn_") ? "s16.15" : undefined);
    if (format === undefined) return result;
    this.b.expression = expression;
    return { node: this.numbers.convert(result, format).node, format };
  }

  private report(name: string, result: Value): void {
    const { b } = this;
    if ("literal" in result) {
      b.graph.assigned.push({ ...b.origin, name, node: b.constant("f64", result.literal), unit: 1 });
      return;
    }
    const { node, format } = result.signed?.() ?? result;
    b.graph.assigned.push({ ...b.origin, name, node, unit: encodingOf(this.plan, format).unit });
  }

  private write(name: string, value: Value): void {
    this.bind(name, value);
    const column = this.layout.columns.get(name);
    if (column !== undefined) this.changed.set(column.offset, (value as Computed).node);
  }

  private noteTypical(name: string, value: Value): void {
    const range = this.program.typical.find(([typical]) => typical === name);
    if (range === undefined || !("node" in value) || value.node.type !== "i32") return;
    const { unit } = encodingOf(this.plan, value.format);
    const [low, high] = [Math.floor(range[1] / unit), Math.ceil(range[2] / unit) - 1];
    // The range of a value that is another with its low bits dropped says more when it is put on that other.
    const { op, args, n, nearest } = value.node;
    const isShift =
      op === "mul" && !nearest && args[0].type === "i32" && args[1].op === "constant" && args[1].n === 1;
    const [node, scale] = isShift ? [args[0], 2 ** n] : [value.node, 1];
    this.b.graph.typical.push({ node, low: low * scale, high: (high + 1) * scale - 1 });
  }
}
