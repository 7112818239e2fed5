import type { Graph, Node } from "../../graph.ts";
import type { Builder } from "../../lower/builder.ts";

/** What each name stands for, so far, in one graph of a rule. Only names in `lasting` outlive the graph. */
export class Variables {
  private readonly b: Builder;
  private readonly lasting: string[];
  private readonly loads = new Map<string, Node>();
  private assigned = new Map<string, Node>();

  constructor(builder: Builder, lasting: string[]) {
    this.b = builder;
    this.lasting = lasting;
  }

  /** A name that was assigned a condition gives a mask. */
  read(name: string, type: "f64" | "u32" = "f64"): Node {
    const known = this.assigned.get(name) ?? this.loads.get(name);
    if (known) return known;
    const load = this.b.node("load", type, [], this.lasting.indexOf(name));
    this.loads.set(name, load);
    return load;
  }

  write(name: string, node: Node): void {
    this.assigned.set(name, node);
  }

  /** What `build` writes counts only where `mask` holds. The selects are adjacent, so that one branch can serve all. */
  where(mask: Node, build: () => void): void {
    const before = this.assigned;
    this.assigned = new Map(before);
    build();
    const after = this.assigned;
    this.assigned = before;
    const choices = [...after]
      .filter(
        ([name, node]) => before.get(name) !== node && (before.has(name) || this.lasting.includes(name)),
      )
      .map(([name, node]) => [name, numberOf(this.b, node), numberOf(this.b, this.read(name))] as const);
    for (const [name, then, otherwise] of choices)
      this.write(name, this.b.of("select", mask, then, otherwise));
  }

  finish(): Graph {
    const { graph } = this.b;
    graph.stores = [...this.assigned]
      .filter(([name]) => this.lasting.includes(name))
      .map(([name, node]) => ({ offset: this.lasting.indexOf(name), node: numberOf(this.b, node) }));
    return graph;
  }
}

/** As a number, a condition is 1 or 0. */
export function numberOf(b: Builder, node: Node): Node {
  return node.type === "f64" ? node : b.node("toFloat", "f64", [node]);
}
