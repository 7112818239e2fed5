import { stableOrder } from "@vspin/base";
import { type Block, drawTarget } from "./blocks.ts";

/** One array per property of a synapse. */
interface Columns {
  sources: Uint32Array;
  targets: Uint32Array;
  delays: Uint16Array;
  /** The low half of the synaptic word. */
  fields: Uint16Array;
  /** In stored units, before rounding. */
  weights: Float64Array;
}

/** One projection's synapses on one thread, ordered by key and then by core. */
export interface SynapseList extends Columns {
  /** By key. */
  firstRow: Map<number, number>;
  /** By row: its key, its core, how often its packet arrives there, and its first synapse (with one more to end the last). */
  keys: number[];
  localCores: number[];
  copies: number[];
  firstSynapse: number[];
}

const COLUMNS = ["sources", "targets", "delays", "fields", "weights"] as const;

function emptyColumns(count: number): Columns {
  return {
    sources: new Uint32Array(count),
    targets: new Uint32Array(count),
    delays: new Uint16Array(count),
    fields: new Uint16Array(count),
    weights: new Float64Array(count),
  };
}

function countSynapses(blocks: Iterable<Block>): number {
  let count = 0;
  for (const { incoming, first, last } of blocks) {
    for (let target = first; target <= last; target++) count += incoming.wiring.drawSources(target);
  }
  return count;
}

function drawAll(
  blocks: Iterable<Block>,
  count: number,
  routeOf: Int32Array,
): Columns & { keys: Uint32Array; localCores: Uint32Array; copies: Uint8Array } {
  const all = {
    ...emptyColumns(count),
    keys: new Uint32Array(count),
    localCores: new Uint32Array(count),
    copies: new Uint8Array(count),
  };
  let at = 0;
  for (const { incoming, localCore, first, last, copies } of blocks) {
    const { wiring, draft, quantiser } = incoming;
    for (let target = first; target <= last; target++) {
      const drawn = drawTarget(incoming, target, true);
      for (let synapse = 0; synapse < drawn; synapse++, at++) {
        const delay = draft.ticks[synapse];
        const key = incoming.firstKey[delay] + wiring.sources[synapse];
        all.keys[at] = key;
        all.localCores[at] = localCore;
        all.copies[at] = routeOf[key] < 0 ? 0 : copies[routeOf[key]];
        all.sources[at] = wiring.sources[synapse];
        all.targets[at] = target;
        all.delays[at] = delay;
        all.fields[at] = incoming.fields[delay] | (target - first);
        all.weights[at] = quantiser.scaled(wiring.weights[synapse]);
      }
    }
  }
  return all;
}

export function listSynapses(blocks: () => Iterable<Block>, routeOf: Int32Array): SynapseList {
  const count = countSynapses(blocks());
  const drawn = drawAll(blocks(), count, routeOf);
  const order = stableOrder(drawn.keys);
  const list: SynapseList = {
    ...emptyColumns(count),
    firstRow: new Map(),
    keys: [],
    localCores: [],
    copies: [],
    firstSynapse: [],
  };
  for (const name of COLUMNS) {
    const [from, to] = [drawn[name], list[name]];
    for (let synapse = 0; synapse < count; synapse++) to[synapse] = from[order[synapse]];
  }
  for (let synapse = 0; synapse < count; synapse++) {
    const from = order[synapse];
    const key = drawn.keys[from];
    const sameKey = key === list.keys.at(-1);
    if (sameKey && drawn.localCores[from] === list.localCores.at(-1)) continue;
    if (!sameKey) list.firstRow.set(key, list.keys.length);
    list.keys.push(key);
    list.localCores.push(drawn.localCores[from]);
    list.copies.push(drawn.copies[from]);
    list.firstSynapse.push(synapse);
  }
  list.firstSynapse.push(count);
  return list;
}
