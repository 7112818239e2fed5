import { hasPlasticRows, type Projection, rewiringPace } from "@vspin/network";
import { dmaWordsOf } from "../../accounting/counters.ts";
import type { Connections } from "../../types.ts";
import { drawTarget, type IncomingProjection } from "../blocks.ts";
import { emptyConnections, millisecondsOf } from "../connections.ts";
import { missesSlot, type Row, type RowOutcome, type RowParts } from "../rows.ts";
import type { Weights } from "./weights.ts";

/** One source's synapses on one core. */
interface DynamicRow {
  index: number;
  source: number;
  localCore: number;
  /** The local core that works through it: that one, or one of its synapse cores. */
  worker: number;
  /** The core's first neuron. */
  first: number;
  /** How often the tables bring the source's packets to the core. Normally 1. */
  copies: number;
  synapses: number[];
}

/** What a synapse does with a spike, in place of adding its weight to the ring. */
export type Effect = (source: number, target: number, weight: number, tick: number) => void;

/**
 * One projection of a `DynamicMatrix`. None of its delays takes a delay core, so a row is reached in the tick of its
 * spike however the target is sliced. Synapses keep their numbers while others come and go.
 */
export class DynamicRows {
  readonly incoming: IncomingProjection;
  readonly projection: Projection;
  /** By synapse. */
  readonly sources: Uint32Array;
  readonly targets: Uint32Array;
  readonly weights: Weights;
  /** By local core. */
  readonly saturations: Float64Array;
  effect: Effect | undefined;
  private readonly parts: RowParts;
  private readonly delays: Uint16Array;
  /** By source. */
  private readonly rowsFrom: (DynamicRow[] | undefined)[];
  private readonly rows: DynamicRow[] = [];
  private readonly dmaWords: number;
  private readonly muteDelay: number | undefined;
  private free: number[] = [];
  private numbered = 0;
  private readonly outcome: RowOutcome = { skipped: 0, plasticEvents: 0 };

  constructor(
    parts: RowParts,
    incoming: IncomingProjection,
    weightsFor: (rows: number, synapses: number) => Weights,
  ) {
    const { mapping, cores } = parts.context;
    this.parts = parts;
    this.incoming = incoming;
    this.projection = mapping.network.projections[incoming.projection];
    const { pre, post, rewiring } = this.projection;
    this.rowsFrom = new Array(mapping.network.populations[pre].size).fill(undefined);
    const drawn = this.makeRows();
    // An eliminated synapse keeps its number to the end of the tick, and one whose elimination was lost has no slot.
    const slots = (rewiring?.slots ?? 0) * mapping.network.populations[post].size;
    const attempts = rewiring ? rewiringPace(rewiring, mapping.network.timestepMs).attempts : 0;
    const capacity = Math.max(drawn, 2 * slots + attempts);
    this.sources = new Uint32Array(capacity);
    this.targets = new Uint32Array(capacity);
    this.delays = new Uint16Array(capacity);
    this.weights = weightsFor(this.rows.length, capacity);
    this.saturations = new Float64Array(cores.length);
    this.dmaWords = mapping.toolchain.filtersEmptyRows ? dmaWordsOf(mapping, incoming.projection, false) : 0;
    this.muteDelay = mapping.projections[incoming.projection].muteDelayTicks;
    this.draw(true);
  }

  /** Returns the number of first synapses. A rewired projection has every row, since any may be filled. */
  private makeRows(): number {
    const { blocks, fabric, context } = this.parts;
    const { wiring } = this.incoming;
    const firstKey = fabric.firstKey(this.projection.pre, 0);
    let synapses = 0;
    for (const { localCore, first, last, copies } of blocks.of([this.incoming])) {
      const make = (source: number) => {
        const own = this.rowsFrom[source] ?? [];
        this.rowsFrom[source] = own;
        if (own.at(-1)?.localCore === localCore) return;
        const route = fabric.routeOf[firstKey + source];
        const index = this.rows.length;
        const { owners = [], workers = [] } = fabric.routes[route] ?? {};
        this.rows.push({
          index,
          source,
          localCore,
          worker: context.localCoreOf[workers[owners.indexOf(context.cores[localCore])]] ?? localCore,
          first,
          copies: route < 0 ? 0 : copies[route],
          synapses: [],
        });
        own.push(this.rows[index]);
      };
      if (this.projection.rewiring) for (const source of this.rowsFrom.keys()) make(source);
      for (let target = first; target <= last; target++) {
        const count = wiring.drawSources(target);
        for (let i = 0; i < count; i++) make(wiring.sources[i]);
        synapses += count;
      }
    }
    return synapses;
  }

  /** Places the first synapses, which are numbered from 0 by target. See `Quantiser.round` for `noted`. */
  private draw(noted: boolean): void {
    const { wiring, draft } = this.incoming;
    const isSigned = this.projection.control?.kind === "change";
    for (const { first, last } of this.parts.blocks.of([this.incoming])) {
      for (let target = first; target <= last; target++) {
        const count = drawTarget(this.incoming, target, noted);
        for (let i = 0; i < count; i++) {
          const sign = isSigned && wiring.weights[i] < 0 ? -1 : 1;
          this.add(wiring.sources[i], target, sign * draft.stored[i], draft.ticks[i]);
        }
      }
    }
  }

  get length(): number {
    return this.numbered - this.free.length;
  }

  /** Returns the new synapse's number. `weight` is in stored units, and `delay` in ticks. */
  add(source: number, target: number, weight: number, delay: number): number {
    const synapse = this.free.pop() ?? this.numbered++;
    this.sources[synapse] = source;
    this.targets[synapse] = target;
    this.delays[synapse] = delay;
    this.weights.place(synapse, weight);
    this.rowOf(synapse).synapses.push(synapse);
    return synapse;
  }

  remove(synapse: number): void {
    const { synapses } = this.rowOf(synapse);
    synapses.splice(synapses.indexOf(synapse), 1);
    this.free.push(synapse);
  }

  /** The local core that processes it. */
  workerOf(synapse: number): number {
    return this.rowOf(synapse).worker;
  }

  private rowOf(synapse: number): DynamicRow {
    const rows = this.rowsFrom[this.sources[synapse]] as DynamicRow[];
    let at = rows.length - 1;
    while (rows[at].first > this.targets[synapse]) at--;
    return rows[at];
  }

  private process(row: DynamicRow, tick: number, lateness: number, outcome: RowOutcome): void {
    const { weights, targets, delays, effect } = this;
    const { synapses, source, localCore } = row;
    if (effect) {
      for (const synapse of synapses)
        effect(source, targets[synapse], weights.weight(synapse), tick + lateness);
      return;
    }
    const ring = this.parts.rings[localCore];
    weights.preSpike(row.index, source, Math.max(0, tick));
    for (let i = 0; i < synapses.length; i++) {
      const synapse = synapses[i];
      const isMute = delays[synapse] === this.muteDelay;
      const weight = weights.update(synapse, targets[synapse], isMute ? 0 : delays[synapse]);
      if (isMute) continue;
      const word = this.incoming.fields[delays[synapse]] | (targets[synapse] - row.first);
      if (lateness > 0 && missesSlot(word, ring.shape, lateness)) outcome.skipped++;
      else if (ring.add(word, tick, weight)) this.saturations[localCore]++;
    }
    outcome.plasticEvents += weights.worked;
    weights.worked = 0;
  }

  /** See `SynapticMatrix.deliver`. */
  deliver(source: number, tick: number, offset: number): void {
    const { outcome, dmaWords } = this;
    const { context, counters } = this.parts;
    for (const row of this.rowsFrom[source] ?? []) {
      for (let copy = 0; copy < row.copies; copy++) {
        outcome.plasticEvents = 0;
        this.process(row, tick, 0, outcome);
        counters.addRow(offset, row.worker, dmaWords > 0 ? 1 : 0, row.synapses.length, dmaWords);
        if (hasPlasticRows(this.projection))
          counters.addPlastic(
            offset,
            row.worker,
            context.prices[row.worker],
            row.synapses.length,
            outcome.plasticEvents,
          );
      }
    }
  }

  rowsOf(source: number): Row[] {
    const { dmaWords } = this;
    return (this.rowsFrom[source] ?? []).flatMap((row) =>
      new Array<Row>(row.copies).fill({
        localCore: row.worker,
        length: row.synapses.length,
        fetches: dmaWords > 0 ? 1 : 0,
        dmaWords,
        plastic: hasPlasticRows(this.projection),
        process: (tick, lateness, _sent, outcome) => this.process(row, tick, lateness, outcome),
      }),
    );
  }

  connections(): Connections {
    const { timestepMs } = this.parts.context.mapping.network;
    const all = emptyConnections(this.length);
    let at = 0;
    for (const { synapses } of this.rows) {
      for (const synapse of synapses) {
        all.pre[at] = this.sources[synapse];
        all.post[at] = this.targets[synapse];
        all.weights[at] = this.weights.weight(synapse) / this.incoming.quantiser.scale;
        all.delays[at++] = millisecondsOf(this.delays[synapse], timestepMs);
      }
    }
    return all;
  }

  reset(): void {
    for (const row of this.rows) row.synapses = [];
    this.free = [];
    this.numbered = 0;
    this.weights.reset();
    this.draw(false);
  }
}
