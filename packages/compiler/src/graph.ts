import type { Expression } from "@vspin/cells";
import type { Column } from "./types.ts";

export type NodeType = Column["type"] | "mask";

/** The operations of one neuron's update, or of one synapse's; `compute` defines them. `n` is the node's number. */
export type Op =
  /** The value n; the column at offset n; the pass's ring-buffer entry; an entry of the table at offset n. */
  | ("constant" | "load" | "ring" | "lookup")
  /** On integers, `mul` shifts the exact product right by n, and `div` scales the dividend by 2^n. */
  | ("add" | "sub" | "mul" | "div" | "min" | "max")
  | ("lt" | "le" | "eq" | "and" | "or" | "not" | "select")
  /** On integers only. Shifts are by n bits, and `exp` is the board's. */
  | ("xor" | "shl" | "shr" | "toFloat" | "exp")
  /** On floats only. `pow2` takes an exponent that was added to `exponentCarrier`. */
  | ("abs" | "floor" | "sqrt" | "toInt" | "pow2" | "exponent" | "mantissa")
  | RuleOp;

/** Only plasticity rules use these, on f64, so a back end need not have them for vectors. */
export type RuleOp =
  /** The entry of the rule's table n at an i32 index; 0 outside the table. */
  | "entry"
  /** JavaScript's. A cell builds its own from the operations above, which give other last bits. */
  | ("hostExp" | "hostLog" | "hostPow")
  /** Unlike `min` and `max`, these two pass on a NaN and put -0 below 0. `round` takes halves to even. */
  | ("minimum" | "maximum" | "round");

export interface Node<Operation = Op> {
  /** The node's index in its graph. */
  id: number;
  op: Operation;
  type: NodeType;
  args: Node<Operation>[];
  n: number;
  /** Whether an integer `mul` or `div` rounds to nearest, and not down. */
  nearest?: boolean;
}

/** Where a value comes from, and the condition under which it counts. */
export interface Origin {
  equation: string;
  when?: Node;
}

/** One pass over the neurons, or one list of a rule's statements, in single-assignment form. */
export interface Graph {
  nodes: Node[];
  /** Made after all nodes are computed. */
  stores: { offset: number; node: Node }[];
  /** Only the tick's main pass has one. */
  fired?: Node;
  /** Inclusive bounds on stored numbers, which mostly hold. */
  typical: { node: Node; low: number; high: number }[];
  assigned: (Origin & { name: string; node: Node; unit: number })[];
  /** By node id: the results that an observer is told about if they overflow. */
  watched: Map<number, Origin & { expression: Expression; unit: number }>;
}

/** A tick: `onInput` where there is input, now and then `flush`, then `step`, and `onSpike` where it fired. */
export interface Graphs {
  onInput: { receptor: number; graph: Graph }[];
  flush?: Graph;
  step: Graph;
  onSpike: Graph;
}

/** `flush` runs in the ticks that this divides: a power of two. */
export const FLUSH_INTERVAL = 32;

export const FLOAT_BITS = { f32: { fraction: 23, bias: 127 }, f64: { fraction: 52, bias: 1023 } };

export function isFloat(type: NodeType): type is "f32" | "f64" {
  return type === "f32" || type === "f64";
}

/** Adding this to a number rounds it to a whole one, and leaves it with the exponent's bias in the low bits. */
export function exponentCarrier(type: "f32" | "f64"): number {
  return 1.5 * 2 ** FLOAT_BITS[type].fraction + FLOAT_BITS[type].bias;
}
