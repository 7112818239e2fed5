import type { Graph, Node } from "../graph.ts";

/** Selects on one mask, and what only one side of them needs. */
export interface Branch {
  mask: Node;
  selects: Node[];
  /** For a mask that holds, and for one that does not. */
  arms: [Block, Block];
}

/** In the order in which they are worked out. */
export interface Block {
  steps: (Node | Branch)[];
  outer?: Block;
  depth: number;
}

/**
 * A graph as nested branches, for code that works on one value at a time and so can skip work. Each node goes into the
 * innermost block that holds all its uses, and one that nothing uses is left out.
 */
export function branchesOf({ nodes, stores }: Graph): Block {
  const top: Block = { steps: [], depth: 0 };
  const blocks = [top];
  const homes = new Map<Node, Block>();
  const use = (node: Node, block: Block) => homes.set(node, enclosing(homes.get(node) ?? block, block));
  for (const { node } of stores) use(node, top);

  for (const run of runsOf(nodes).reverse()) {
    const used = run.filter((node) => homes.has(node));
    if (used.length === 0) continue;
    const block = used.map((node) => homes.get(node) as Block).reduce(enclosing);
    const [first] = used;
    if (first.op !== "select") {
      block.steps.push(first);
      for (const operand of first.args) use(operand, block);
      continue;
    }
    const arm = (): Block => ({ steps: [], outer: block, depth: block.depth + 1 });
    const branch: Branch = { mask: first.args[0], selects: used, arms: [arm(), arm()] };
    block.steps.push(branch);
    blocks.push(...branch.arms);
    use(branch.mask, block);
    for (const { args } of used) for (const side of [0, 1]) use(args[1 + side], branch.arms[side]);
  }
  for (const { steps } of blocks) steps.reverse();
  return top;
}

/** Each node by itself, except that adjacent selects on one mask go together unless one needs another. */
function runsOf(nodes: Node[]): Node[][] {
  const runs: Node[][] = [];
  for (const node of nodes) {
    const last = runs.at(-1) ?? [];
    const isAlike = (other: Node) =>
      other.op === "select" && other.args[0] === node.args[0] && !node.args.includes(other);
    if (node.op === "select" && last.length > 0 && last.every(isAlike)) last.push(node);
    else runs.push([node]);
  }
  return runs;
}

function enclosing(a: Block, b: Block): Block {
  if (a === b) return a;
  return a.depth > b.depth ? enclosing(a.outer as Block, b) : enclosing(a, b.outer as Block);
}
