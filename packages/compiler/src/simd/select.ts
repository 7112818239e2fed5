import { INTEGER_RANGES } from "../formats.ts";
import { type Graph, isFloat, type Node } from "../graph.ts";
import { Code, constantOf, fits, type Instruction, type Range } from "./code.ts";
import { type Factor, known, multiply, productRange } from "./multiply.ts";

/** A pass as vector code. */
export interface Block {
  code: Code;
  stores: { offset: number; value: Instruction }[];
  fired?: Instruction;
  /** The values that the code takes to lie in a range. Where one does not, its results are void. */
  assumed: Factor[];
}

/** What a block may take for granted. */
export interface Assumptions {
  typical?: boolean;
  /** Stored numbers, by the offset of their column. */
  columns?: Map<number, number>;
  /** The ring-buffer entry. */
  entry?: number;
}

/** Chooses instructions for a graph, following the range of every integer to find the cheap exact ones. */
export function selectInstructions(graph: Graph, assumptions: Assumptions = {}): Block {
  const code = new Code();
  const values: Factor[] = [];
  const assumed: Factor[] = [];
  const typical = new Map(assumptions.typical ? graph.typical.map((range) => [range.node, range]) : []);
  const exactly = ({ type }: Node, value: number): Factor => ({
    bits: code.constant(type, value),
    range: [value, value],
  });

  for (const node of graph.nodes) {
    let value = translate(code, node, values);
    const settled = node.op === "load" ? assumptions.columns?.get(node.n) : undefined;
    const hint = typical.get(node);
    if (settled !== undefined) {
      assumed.push({ bits: value.bits, range: [settled, settled] });
      value = exactly(node, settled);
    } else if (node.op === "ring" && assumptions.entry !== undefined) {
      value = exactly(node, assumptions.entry);
    } else if (
      hint &&
      value.bits.op !== "constant" &&
      hint.low < hint.high &&
      fits([hint.low, hint.high], "i32")
    ) {
      value = { bits: value.bits, range: [hint.low, hint.high] };
      assumed.push(value);
    }
    values.push(value);
  }
  const stores = graph.stores
    .map(({ offset, node }) => ({ offset, value: values[node.id].bits }))
    .filter(({ offset, value }) => !(value.op === "load" && value.n === offset))
    .filter(
      ({ offset, value }) => value.op !== "constant" || !Object.is(value.n, assumptions.columns?.get(offset)),
    );
  return { code, stores, assumed, fired: graph.fired && values[graph.fired.id].bits };
}

function translate(code: Code, node: Node, values: Factor[]): Factor {
  const args = node.args.map(({ id }) => values[id]);
  const bits = instructionFor(code, node, args, values);
  if (node.type === "mask" || isFloat(node.type)) return { bits, range: [0, 1] };
  const constant = constantOf(bits);
  if (constant === undefined) return { bits, range: rangeOf(node, args) };
  const typed = code.constant(node.type, constant);
  return { bits: typed, range: [typed.n, typed.n] };
}

function instructionFor(code: Code, node: Node, args: Factor[], values: Factor[]): Instruction {
  const { op, type, n, nearest = false } = node;
  if (op === "constant") return code.constant(type, n);
  if (op === "mul" && !isFloat(type)) {
    const [value, shift] = unscaled(node.args[0], n, values);
    return multiply(code, value, args[1], shift, nearest);
  }
  const order = op === "lt" || op === "le" ? knownOrder(node, args) : undefined;
  if (order !== undefined) return code.constant("mask", Number(order));
  const quotient = op === "div" && type === "i32" ? halved(code, node, values) : undefined;
  if (quotient) return quotient;
  // Simplifying may hand back an instruction of the other signedness, so an order's is kept in its number.
  const isOrder = op === "lt" || op === "le" || op === "min" || op === "max";
  const number = isOrder ? Number(node.args[0].type === "u32") : n;
  return code.make(
    op,
    type,
    args.map(({ bits }) => bits),
    number,
    nearest,
  );
}

/** A comparison of integers that their ranges decide. */
function knownOrder({ op, args }: Node, [{ range: a }, { range: b }]: Factor[]): boolean | undefined {
  if (isFloat(args[0].type) || args[0].type !== args[1].type) return undefined;
  const least = op === "lt" ? 1 : 0;
  if (b[0] - a[1] >= least) return true;
  return b[1] - a[0] < least ? false : undefined;
}

/** A quotient as a shift, if the divisor is a power of two. */
function halved(code: Code, { args: [dividend, divisor], n, nearest = false }: Node, values: Factor[]) {
  const by = constantOf(values[divisor.id].bits) ?? 0;
  const shift = 31 - Math.clz32(by) - n;
  if (shift < 0 || by !== 2 ** (shift + n)) return undefined;
  const [a, b] = dividend.args.map(({ id }) => values[id]);
  const isPlainProduct = dividend.op === "mul" && !dividend.nearest && !nearest && dividend.n + shift <= 16;
  // Two floors in a row are one, unless the product wraps in between.
  if (isPlainProduct && fits(scaledProduct(dividend, a.range, b.range), "i32")) {
    return multiply(code, a, b, dividend.n + shift, false);
  }
  return multiply(code, values[dividend.id], known(code, 1), shift, nearest);
}

/** A factor that is itself a ring-buffer entry times a power of two, as that entry and a smaller shift. */
function unscaled(factor: Node, shift: number, values: Factor[]): [Factor, number] {
  const [entry, scale] = factor.args;
  if (factor.op === "mul" && factor.n === 0 && entry.op === "ring") {
    const twos = 31 - Math.clz32(scale.n);
    if (scale.op === "constant" && scale.n === 2 ** twos && twos <= Math.min(shift, 15))
      return [values[entry.id], shift - twos];
  }
  return [values[factor.id], shift];
}

/** Widened by one where doubles cannot hold the ends exactly. */
function scaled([low, high]: Range, by: number, nearest = false): Range {
  const slack = Math.max(-low, high) > 2 ** 52 ? 1 : 0;
  return [Math.floor(low / by) - slack, Math.floor(high / by + (nearest ? 0.5 : 0)) + slack];
}

function scaledProduct({ n, nearest }: Node, a: Range, b: Range): Range {
  return scaled(productRange(a, b), 2 ** n, nearest);
}

function rangeOf(node: Node, args: Factor[]): Range {
  const { op, type, n, nearest } = node;
  const [a, b, c] = args.map(({ range }) => range);
  const whole = INTEGER_RANGES[type as "i32" | "u32"];
  const ranges: Partial<Record<Node["op"], () => Range>> = {
    ring: () => [0, 0xffff],
    add: () => [a[0] + b[0], a[1] + b[1]],
    sub: () => [a[0] - b[1], a[1] - b[0]],
    mul: () => scaledProduct(node, a, b),
    div: () =>
      b[0] === b[1] && b[0] >= 2 ** n ? scaled([a[0] * 2 ** n, a[1] * 2 ** n], b[0], nearest) : whole,
    shr: () => (a[0] >= 0 ? scaled(a, 2 ** n) : whole),
    min: () => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
    max: () => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
    select: () => [Math.min(b[0], c[0]), Math.max(b[1], c[1])],
    exp: () => [0, whole[1]],
  };
  const range = ranges[op]?.() ?? whole;
  return fits(range, type) ? range : whole;
}
