import { stableOrder } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import type { Connections } from "../types.ts";
import { type Block, drawTarget } from "./blocks.ts";

/** Ticks as ms, without the noise that makes 3 * 0.1 differ from 0.3. */
export function millisecondsOf(ticks: number, timestepMs: number): number {
  return Math.round(ticks * timestepMs * 1e9) / 1e9;
}

export function emptyConnections(count: number): Connections {
  return {
    pre: new Uint32Array(count),
    post: new Uint32Array(count),
    weights: new Float64Array(count),
    delays: new Float64Array(count),
  };
}

/** A static projection's stored values. Drawing them again is quicker than searching every row for them. */
export function staticConnections(mapping: Mapping, blocks: Iterable<Block>, count: number): Connections {
  const all = emptyConnections(count);
  let at = 0;
  for (const { incoming, first, last } of blocks) {
    const { wiring, draft, quantiser } = incoming;
    for (let target = first; target <= last; target++) {
      const drawn = drawTarget(incoming, target, false);
      for (let synapse = 0; synapse < drawn; synapse++, at++) {
        all.pre[at] = wiring.sources[synapse];
        all.post[at] = target;
        all.weights[at] = draft.stored[synapse] / quantiser.scale;
        all.delays[at] = millisecondsOf(draft.ticks[synapse], mapping.network.timestepMs);
      }
    }
  }
  return all;
}

function reordered(all: Connections, order: Uint32Array): Connections {
  const sorted = emptyConnections(order.length);
  for (const name of ["pre", "post", "weights", "delays"] as const) {
    const [from, to] = [all[name], sorted[name]];
    for (let i = 0; i < order.length; i++) to[i] = from[order[i]];
  }
  return sorted;
}

/** Joins the threads' shares of a projection, ordered by pre and then post. */
export function mergeConnections(parts: Connections[]): Connections {
  const all = emptyConnections(parts.reduce((sum, part) => sum + part.pre.length, 0));
  let at = 0;
  for (const part of parts) {
    for (const name of ["pre", "post", "weights", "delays"] as const) all[name].set(part[name], at);
    at += part.pre.length;
  }
  const byPost = reordered(all, stableOrder(all.post));
  return reordered(byPost, stableOrder(byPost.pre));
}
