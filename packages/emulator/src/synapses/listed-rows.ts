import type { Learner } from "@vspin/compiler";
import { streamSeed } from "@vspin/network";
import { dmaWordsOf, fetchesRows } from "../accounting/counters.ts";
import type { Connections } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { millisecondsOf } from "./connections.ts";
import { mostOwnSpikes } from "./own-spikes.ts";
import { missesSlot, type Row, type RowOutcome, type RowParts } from "./rows.ts";
import { listSynapses, type SynapseList } from "./synapse-list.ts";

/** Under board timing a spike is never taken to be later than its colour bits can tell. */
const MOST_LATENESS = 16;

function learnerFor(
  { context }: RowParts,
  incoming: IncomingProjection,
  list: SynapseList,
): Learner | undefined {
  const { network, populations, toolchain } = context.mapping;
  const { plasticity, pre, post, label } = network.projections[incoming.projection];
  if (!plasticity) return undefined;
  const { delayStages, stageTicks } = populations[pre];
  const mute = context.mapping.projections[incoming.projection].muteDelayTicks;
  return context.backend.learner({
    model: plasticity,
    toolchain: toolchain.version,
    arithmetic: context.arithmetic,
    timestepMs: network.timestepMs,
    ringShift: incoming.quantiser.ringShift,
    weightGain: incoming.quantiser.weightGain,
    exactWeights: context.exactWeights ?? false,
    neurons: network.populations[post].size,
    rows: list.keys.length,
    weights: list.weights,
    sources: list.sources,
    targets: list.targets,
    delays: mute === undefined ? list.delays : list.delays.map((ticks) => (ticks === mute ? 0 : ticks)),
    longestLagTicks:
      (delayStages * stageTicks + context.windowTicks + MOST_LATENESS) * mostOwnSpikes(context, post),
    seed: streamSeed(context.seed, "plasticity", label),
  });
}

function workersOf({ context, fabric }: RowParts, { keys, localCores }: SynapseList): Int32Array {
  const byOwner = new Map<number, number>();
  let known = -1;
  return Int32Array.from(keys, (key, row) => {
    if (fabric.routeOf[key] !== known) {
      known = fabric.routeOf[key];
      const { owners = [], workers = [] } = fabric.routes[known] ?? {};
      byOwner.clear();
      for (const [copy, owner] of owners.entries()) byOwner.set(owner, context.localCoreOf[workers[copy]]);
    }
    return byOwner.get(context.cores[localCores[row]]) ?? localCores[row];
  });
}

/** One projection of a `ListMatrix`. */
export class ListedRows {
  readonly incoming: IncomingProjection;
  readonly learner: Learner | undefined;
  private readonly parts: RowParts;
  private readonly list: SynapseList;
  private readonly muteDelay: number;
  private readonly delivered: Float64Array;
  /** By row: the local core that works through it. */
  private readonly workers: Int32Array;
  /** By local core. */
  readonly saturations: Float64Array;
  private readonly outcome: RowOutcome = { skipped: 0, plasticEvents: 0 };

  constructor(parts: RowParts, incoming: IncomingProjection) {
    this.parts = parts;
    this.incoming = incoming;
    const list = listSynapses(() => parts.blocks.of([incoming]), parts.fabric.routeOf);
    this.list = list;
    this.muteDelay = parts.context.mapping.projections[incoming.projection].muteDelayTicks ?? 0;
    this.workers = workersOf(parts, list);
    this.learner = learnerFor(parts, incoming, list);
    this.delivered = new Float64Array(
      list.keys.reduce((most, _, row) => Math.max(most, this.length(row)), 0),
    );
    this.saturations = new Float64Array(parts.context.cores.length);
  }

  private length(row: number): number {
    return this.list.firstSynapse[row + 1] - this.list.firstSynapse[row];
  }

  private dmaWords(key: number): number {
    const { context, fabric } = this.parts;
    const { population, stage } = fabric.routes[fabric.routeOf[key]];
    if (!fetchesRows(context.mapping, population)) return 0;
    return dmaWordsOf(context.mapping, this.incoming.projection, stage > 0);
  }

  private process(row: number, tick: number, lateness: number, sent: number, outcome: RowOutcome): void {
    const { firstSynapse, localCores, fields, weights, delays } = this.list;
    const first = firstSynapse[row];
    const length = this.length(row);
    const ring = this.parts.rings[localCores[row]];
    if (this.learner)
      outcome.plasticEvents += this.learner.preSpike(row, first, length, sent, this.delivered);
    for (let i = 0; i < length; i++) {
      const word = fields[first + i];
      const weight = this.learner ? this.delivered[i] : weights[first + i];
      if (this.muteDelay > 0 && delays[first + i] === this.muteDelay) continue;
      if (lateness > 0 && missesSlot(word, ring.shape, lateness)) outcome.skipped++;
      else if (ring.add(word, tick, weight)) this.saturations[localCores[row]]++;
    }
  }

  /** See `SynapticMatrix.deliver`. `sent` is the tick of the spike itself, before any delay stage. */
  deliver(key: number, tick: number, sent: number, offset: number): void {
    const { firstRow, keys, copies } = this.list;
    const first = firstRow.get(key);
    if (first === undefined) return;
    const { context, counters } = this.parts;
    const dmaWords = this.dmaWords(key);
    for (let row = first; keys[row] === key; row++) {
      const worker = this.workers[row];
      for (let copy = 0; copy < copies[row]; copy++) {
        this.outcome.plasticEvents = 0;
        this.process(row, tick, 0, sent, this.outcome);
        counters.addRow(offset, worker, dmaWords > 0 ? 1 : 0, this.length(row), dmaWords);
        if (this.learner)
          counters.addPlastic(
            offset,
            worker,
            context.prices[worker],
            this.length(row),
            this.outcome.plasticEvents,
          );
      }
    }
  }

  rowsOf(key: number): Row[] {
    const { firstRow, keys, copies } = this.list;
    const rows: Row[] = [];
    for (let row = firstRow.get(key) ?? keys.length; keys[row] === key; row++) {
      for (let copy = 0; copy < copies[row]; copy++) {
        const dmaWords = this.dmaWords(key);
        rows.push({
          localCore: this.workers[row],
          length: this.length(row),
          fetches: dmaWords > 0 ? 1 : 0,
          dmaWords,
          plastic: this.learner !== undefined,
          process: (tick, lateness, sent, outcome) => this.process(row, tick, lateness, sent, outcome),
        });
      }
    }
    return rows;
  }

  /** The synapses with their present weights, in no particular order. */
  connections(): Connections {
    const { sources, targets, weights, delays } = this.list;
    const { timestepMs } = this.parts.context.mapping.network;
    return {
      pre: sources,
      post: targets,
      weights: weights.map(
        (first, synapse) => (this.learner?.weight(synapse) ?? first) / this.incoming.quantiser.scale,
      ),
      delays: Float64Array.from(delays, (ticks) => millisecondsOf(ticks, timestepMs)),
    };
  }
}
