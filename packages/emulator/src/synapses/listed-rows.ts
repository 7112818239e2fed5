import { createLearner, type Learner } from "@vspin/compiler";
import { streamSeed } from "@vspin/network";
import { dmaWordsOf } from "../accounting/counters.ts";
import type { Connections } from "../types.ts";
import type { Source } from "./blocks.ts";
import { millisecondsOf } from "./connections.ts";
import { missesSlot, type Row, type RowContext, type RowOutcome } from "./rows.ts";
import { listSynapses, type SynapseList } from "./synapse-list.ts";

/** Under board timing a spike is never taken to be later than its colour bits can tell. */
const MOST_LATENESS = 16;

function learnerFor({ setup }: RowContext, source: Source, list: SynapseList): Learner | undefined {
  const { network, populations, toolchain } = setup.mapping;
  const { plasticity, pre, post, label } = network.projections[source.projection];
  if (!plasticity) return undefined;
  const { delayStages, stageTicks } = populations[pre];
  return createLearner({
    model: plasticity,
    toolchain: toolchain.version,
    arithmetic: setup.arithmetic,
    timestepMs: network.timestepMs,
    ringShift: source.quantiser.ringShift,
    weightGain: source.quantiser.weightGain,
    exactWeights: setup.exactWeights ?? false,
    neurons: network.populations[post].size,
    rows: list.keys.length,
    weights: list.weights,
    sources: list.sources,
    targets: list.targets,
    delays: list.delays,
    longestLagTicks: delayStages * stageTicks + setup.windowTicks + MOST_LATENESS,
    seed: streamSeed(setup.seed, "plasticity", label),
    kernelCache: setup.kernelCache,
  });
}

/** One projection whose weights do not fit a fixed 16-bit word: it is plastic, or its weights are exact. */
export class ListedRows {
  readonly source: Source;
  readonly learner: Learner | undefined;
  private readonly context: RowContext;
  private readonly list: SynapseList;
  private readonly delivered: Float64Array;
  /** By slot. */
  readonly saturations: Float64Array;
  private readonly outcome: RowOutcome = { skipped: 0, plasticEvents: 0 };

  constructor(context: RowContext, source: Source) {
    this.context = context;
    this.source = source;
    const list = listSynapses(() => context.blocks.of([source]), context.fabric.routeOf);
    this.list = list;
    this.learner = learnerFor(context, source, list);
    this.delivered = new Float64Array(
      list.keys.reduce((most, _, row) => Math.max(most, this.length(row)), 0),
    );
    this.saturations = new Float64Array(context.setup.cores.length);
  }

  private length(row: number): number {
    return this.list.firstSynapse[row + 1] - this.list.firstSynapse[row];
  }

  private dmaWords(key: number): number {
    const { setup, fabric } = this.context;
    if (!setup.mapping.toolchain.filtersEmptyRows) return 0;
    return dmaWordsOf(setup.mapping, this.source.projection, fabric.routes[fabric.routeOf[key]].stage > 0);
  }

  private process(row: number, tick: number, lateness: number, sent: number, outcome: RowOutcome): void {
    const { firstSynapse, slots, fields, weights } = this.list;
    const first = firstSynapse[row];
    const length = this.length(row);
    const ring = this.context.rings[slots[row]];
    if (this.learner)
      outcome.plasticEvents += this.learner.preSpike(row, first, length, sent, this.delivered);
    for (let i = 0; i < length; i++) {
      const word = fields[first + i];
      const weight = this.learner ? this.delivered[i] : weights[first + i];
      if (lateness > 0 && missesSlot(word, ring.shape, lateness)) outcome.skipped++;
      else if (ring.add(word, tick, weight)) this.saturations[slots[row]]++;
    }
  }

  /** See `Synapses.deliver`. `sent` is the tick of the spike itself, before any delay stage. */
  deliver(key: number, tick: number, sent: number, offset: number): void {
    const { firstRow, keys, slots, copies } = this.list;
    const first = firstRow.get(key);
    if (first === undefined) return;
    const { setup, counters } = this.context;
    const { costs } = setup.mapping.machine;
    const dmaWords = this.dmaWords(key);
    for (let row = first; keys[row] === key; row++) {
      for (let copy = 0; copy < copies[row]; copy++) {
        this.outcome.plasticEvents = 0;
        this.process(row, tick, 0, sent, this.outcome);
        counters.addRow(offset, slots[row], dmaWords > 0 ? 1 : 0, this.length(row), dmaWords);
        if (this.learner)
          counters.addPlastic(offset, slots[row], costs, this.length(row), this.outcome.plasticEvents);
      }
    }
  }

  rowsOf(key: number): Row[] {
    const { firstRow, keys, slots, copies } = this.list;
    const rows: Row[] = [];
    for (let row = firstRow.get(key) ?? keys.length; keys[row] === key; row++) {
      for (let copy = 0; copy < copies[row]; copy++) {
        const dmaWords = this.dmaWords(key);
        rows.push({
          slot: slots[row],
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
    const { timestepMs } = this.context.setup.mapping.network;
    return {
      pre: sources,
      post: targets,
      weights: weights.map(
        (first, synapse) => (this.learner?.weight(synapse) ?? first) / this.source.quantiser.scale,
      ),
      delays: Float64Array.from(delays, (ticks) => millisecondsOf(ticks, timestepMs)),
    };
  }
}
