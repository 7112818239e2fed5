import { stableOrder } from "../engine/stable-order.ts";
import { type Block, drawTarget } from "./blocks.ts";

/** One projection's synapses on one thread, ordered by key and then by core, one array per property. */
export interface SynapseList {
  /** By key. */
  firstRow: Map<number, number>;
  /** By row: its key, its core, how often its packet arrives there, and its first synapse (with one more to end the last). */
  keys: number[];
  slots: number[];
  copies: number[];
  firstSynapse: number[];
  sources: Uint32Array;
  targets: Uint32Array;
  delays: Uint16Array;
  /** The low half of the synaptic word. */
  fields: Uint16Array;
  /** In stored units, before rounding. */
  weights: Float64Array;
}

export function listSynapses(blocks: Iterable<Block>, routeOf: Int32Array): SynapseList {
  const drawn = {
    keys: [] as number[],
    slots: [] as number[],
    copies: [] as number[],
    sources: [] as number[],
    targets: [] as number[],
    delays: [] as number[],
    fields: [] as number[],
    weights: [] as number[],
  };
  for (const { source, slot, first, last, copies } of blocks) {
    const { wiring, quantiser } = source;
    for (let target = first; target <= last; target++) {
      const count = drawTarget(source, target, "noted");
      for (let synapse = 0; synapse < count; synapse++) {
        const delay = quantiser.ticks[synapse];
        const key = source.firstKey[delay] + wiring.sources[synapse];

        drawn.keys.push(key);
        drawn.slots.push(slot);
        drawn.copies.push(routeOf[key] < 0 ? 0 : copies[routeOf[key]]);
        drawn.sources.push(wiring.sources[synapse]);
        drawn.targets.push(target);
        drawn.delays.push(delay);
        drawn.fields.push(source.fields[delay] | (target - first));
        drawn.weights.push(quantiser.scaled(wiring.weights[synapse]));
      }
    }
  }

  const order = stableOrder(drawn.keys);
  const list: SynapseList = {
    firstRow: new Map(),
    keys: [],
    slots: [],
    copies: [],
    firstSynapse: [],
    sources: order.map((from) => drawn.sources[from]),
    targets: order.map((from) => drawn.targets[from]),
    delays: Uint16Array.from(order, (from) => drawn.delays[from]),
    fields: Uint16Array.from(order, (from) => drawn.fields[from]),
    weights: Float64Array.from(order, (from) => drawn.weights[from]),
  };
  for (const [synapse, from] of order.entries()) {
    const key = drawn.keys[from];
    const sameKey = key === list.keys.at(-1);
    if (sameKey && drawn.slots[from] === list.slots.at(-1)) continue;
    if (!sameKey) list.firstRow.set(key, list.keys.length);
    list.keys.push(key);
    list.slots.push(drawn.slots[from]);
    list.copies.push(drawn.copies[from]);
    list.firstSynapse.push(synapse);
  }
  list.firstSynapse.push(order.length);
  return list;
}
