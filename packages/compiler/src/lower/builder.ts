import type { Expression, Rounding } from "@vspin/cells";
import type { Graph, Node, NodeType, Op, Origin } from "../graph.ts";

/** Appends nodes to a graph, and knows which equation they belong to. */
export class Builder {
  readonly graph: Graph = { nodes: [], stores: [], typical: [], assigned: [], watched: new Map() };
  origin: Origin = { equation: "" };
  expression?: Expression;
  rounding: Rounding = { products: "floor", constants: "nearest" };

  node(op: Op, type: NodeType, args: Node[], n = 0, nearest = false): Node {
    const node = { id: this.graph.nodes.length, op, type, args, n, nearest };
    this.graph.nodes.push(node);
    return node;
  }

  constant(type: NodeType, value: number): Node {
    return this.node("constant", type, [], type === "f32" ? Math.fround(value) : value);
  }

  /** An operation whose result has the type of its operands. A number becomes a constant of that type. */
  of(op: Op, ...operands: (Node | number)[]): Node {
    const { type } = operands.findLast((operand) => typeof operand !== "number") as Node;
    const args = operands.map((operand) =>
      typeof operand === "number" ? this.constant(type, operand) : operand,
    );
    return this.node(op, op === "lt" || op === "le" || op === "eq" ? "mask" : type, args);
  }

  /** Marks a node as the result of the present expression, to be reported if it overflows. */
  watch(node: Node, unit: number): Node {
    if (this.expression)
      this.graph.watched.set(node.id, { ...this.origin, expression: this.expression, unit });
    return node;
  }

  /** Builds what counts only where `mask` holds. */
  where<Result>(mask: Node, build: () => Result): Result {
    const outer = this.origin;
    this.origin = { ...outer, when: outer.when ? this.of("and", outer.when, mask) : mask };
    const result = build();
    this.origin = outer;
    return result;
  }
}
