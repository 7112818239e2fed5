import { roundHalfEven } from "@vspin/base";
import { CORE_KINDS } from "@vspin/mapper";
import {
  type Axis,
  mostTargets,
  ownValues,
  receptorsOf,
  type Stencil,
  stencilOf,
  synapsesFrom,
} from "@vspin/network";
import type { Route } from "../chip/fabric.ts";
import type { Connections, ProjectionRecord } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { emptyConnections, millisecondsOf } from "./connections.ts";
import { mergeProjectionRecords } from "./projection-record.ts";
import { ringShape } from "./ring.ts";
import type { Row, RowParts } from "./rows.ts";

/** As in `loops/quantise.ts`. */
const NOTABLE_SHARE = 0.05;

const EMPTY_RECORD: ProjectionRecord = {
  ...{ synapses: 0, zeroedWeights: 0, movedWeights: 0, worstWeight: null },
  ...{ roundedDelays: 0, clampedDelays: 0, worstDelay: null },
};

/** One projection of a `LocalMatrix`. It keeps the connector's weights, and works a spike's targets out when it comes. */
export class LocalRows {
  readonly incoming: IncomingProjection;
  /** The keys that it listens to: its sources' at the stage of its delay. */
  readonly firstKey: number;
  readonly endKey: number;
  /** By local core. */
  readonly saturations: Float64Array;
  private readonly parts: RowParts;
  private readonly stencil: Stencil;
  private readonly delayTicks: number;
  private readonly sourceAt: Uint32Array | undefined;
  /** Stored units per unit of a positive weight, and of a negative one. */
  private readonly scales: number[];
  private readonly asked: Float64Array;
  /** By tap: the weight in stored units with its sign, and a word's delay and type fields. */
  private readonly stored: Float64Array;
  private readonly fields: Int32Array;
  /** By target neuron: its local core or -1, and its place there. */
  private readonly coreOf: Int32Array;
  private readonly placeOf: Uint16Array;
  /** One spike's synapses. */
  private readonly targets: Uint32Array;
  private readonly taps: Uint32Array;
  /** By local core: the copies of the present route's packets that reach it, and the weights added since. */
  private readonly copies: Uint8Array;
  private readonly added: Uint32Array;

  constructor(parts: RowParts, incoming: IncomingProjection) {
    const { mapping, cores, orders, exactWeights } = parts.context;
    const projection = mapping.network.projections[incoming.projection];
    const { pre, post, connector } = projection;
    this.parts = parts;
    this.incoming = incoming;
    this.stencil = stencilOf(mapping.network, projection) as Stencil;
    this.delayTicks = mapping.projections[incoming.projection].maxDelayTicks;
    this.firstKey = incoming.firstKey[this.delayTicks];
    this.endKey = this.firstKey + mapping.network.populations[pre].size;
    this.sourceAt = orders[pre]?.neuronAt;
    this.saturations = new Float64Array(cores.length);
    this.copies = new Uint8Array(cores.length);
    this.added = new Uint32Array(cores.length);
    this.targets = new Uint32Array(mostTargets(this.stencil));
    this.taps = this.targets.slice();

    this.coreOf = new Int32Array(mapping.network.populations[post].size).fill(-1);
    this.placeOf = new Uint16Array(this.coreOf.length);
    for (const [localCore, core] of cores.entries()) {
      const { kind, population, first, last } = mapping.cores[core];
      if (population !== post || !CORE_KINDS[kind].ownsRows) continue;
      for (let position = first; position <= last; position++) {
        const neuron = orders[post]?.neuronAt[position] ?? position;
        this.coreOf[neuron] = localCore;
        this.placeOf[neuron] = position - first;
      }
    }

    const plan = mapping.populations[post];
    const receptors = receptorsOf(projection);
    this.scales = receptors.map((one) => incoming.quantiser.weightGain * 2 ** (15 - plan.ringShifts[one]));
    this.asked = ownValues(connector).weights as Float64Array;
    this.stored = this.asked.map((weight) => {
      const scaled = weight * this.scales[Number(weight < 0)];
      // The toolchain keeps 16 bits with a sign, and lets more wrap round.
      return exactWeights ? scaled : (roundHalfEven(scaled) << 16) >> 16;
    });
    const toNegative = (receptors[1] - receptors[0]) << ringShape(plan).neuronBits;
    const positive = incoming.fields[this.delayTicks];
    this.fields = Int32Array.from(this.stored, (weight) => (weight < 0 ? positive + toNegative : positive));
  }

  /** Lists the synapses of a key in `targets` and `taps`. */
  private list(key: number): number {
    const position = key - this.firstKey;
    return synapsesFrom(
      this.stencil,
      this.sourceAt ? this.sourceAt[position] : position,
      this.targets,
      this.taps,
    );
  }

  /** Calls `work` once `copies` holds the route's, unless it reaches no core of this thread. */
  private along({ owners }: Route, work: (reached: number[]) => void): void {
    const { localCoreOf } = this.parts.context;
    const reached = owners.map((core) => localCoreOf[core]).filter((localCore) => localCore >= 0);
    for (const localCore of reached) this.copies[localCore]++;
    if (reached.length > 0) work(reached);
    for (const localCore of reached) this.copies[localCore] = 0;
  }

  /** See `SynapticMatrix.deliver`. All the keys are its own, and have the one route. */
  deliver(route: Route, spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    this.along(route, (reached) => {
      for (let at = start; at < end; at += 2) this.add(this.list(spikes[at]), spikes[at + 1], tick);
      for (const localCore of reached) {
        this.parts.counters.addRow(offset, localCore, 0, this.added[localCore], 0);
        this.added[localCore] = 0;
      }
    });
  }

  private add(count: number, spikes: number, tick: number): void {
    const { targets, taps, coreOf, placeOf, copies, stored, fields, added } = this;
    const { rings } = this.parts;
    for (let i = 0; i < count; i++) {
      const localCore = coreOf[targets[i]];
      const weight = Math.abs(stored[taps[i]]);
      if (localCore < 0 || weight === 0) continue;
      const word = fields[taps[i]] | placeOf[targets[i]];
      for (let left = spikes * copies[localCore]; left > 0; left--) {
        added[localCore]++;
        if (rings[localCore].add(word, tick, weight)) this.saturations[localCore]++;
      }
    }
  }

  rowsOf(route: Route, key: number): Row[] {
    const byCore = new Map<number, { word: number; weight: number }[]>();
    this.along(route, () => {
      for (let i = 0, count = this.list(key); i < count; i++) {
        const [target, tap] = [this.targets[i], this.taps[i]];
        const localCore = this.coreOf[target];
        if (localCore < 0 || this.stored[tap] === 0) continue;
        const row = byCore.get(localCore) ?? [];
        byCore.set(localCore, row);
        for (let copy = 0; copy < this.copies[localCore]; copy++)
          row.push({ word: this.fields[tap] | this.placeOf[target], weight: Math.abs(this.stored[tap]) });
      }
    });
    return [...byCore].map(([localCore, row]) => ({
      ...{ localCore, length: row.length, fetches: 0, dmaWords: 0, plastic: false },
      // These binaries ignore a packet's colour, so a late spike has its whole delay still before it.
      process: (tick, lateness) => {
        for (const { word, weight } of row)
          if (this.parts.rings[localCore].add(word, tick + lateness, weight)) this.saturations[localCore]++;
      },
    }));
  }

  private weightOf(tap: number): number {
    return this.stored[tap] / this.scales[Number(this.stored[tap] < 0)];
  }

  /** By position, as every matrix gives them. A weight keeps its sign. */
  connections(): Connections {
    const { mapping, orders } = this.parts.context;
    const positionOf = orders[mapping.network.projections[this.incoming.projection].post]?.positionOf;
    const visit = (found: (source: number, target: number, tap: number) => void): void => {
      for (let key = this.firstKey; key < this.endKey; key++) {
        for (let i = 0, count = this.list(key); i < count; i++)
          if (this.coreOf[this.targets[i]] >= 0) found(key - this.firstKey, this.targets[i], this.taps[i]);
      }
    };
    let count = 0;
    visit(() => count++);
    const all = emptyConnections(count);
    let at = 0;
    visit((source, target, tap) => {
      all.pre[at] = source;
      all.post[at] = positionOf?.[target] ?? target;
      all.weights[at++] = this.weightOf(tap);
    });
    all.delays.fill(millisecondsOf(this.delayTicks, mapping.network.timestepMs));
    return all;
  }

  /** What rounding did to the weights. The thread that has the first target speaks for all. */
  record(): ProjectionRecord {
    const { x, y } = this.stencil;
    let record = EMPTY_RECORD;
    if (this.coreOf[0] < 0) return record;
    const across = usesOfTaps(x);
    for (const [row, down] of usesOfTaps(y)) {
      for (const [column, along] of across) {
        const [requested, stored, uses] = [
          this.asked[row + column],
          this.weightOf(row + column),
          down * along,
        ];
        if (Math.abs(stored - requested) <= NOTABLE_SHARE * Math.abs(requested)) continue;
        record = mergeProjectionRecords(record, {
          ...EMPTY_RECORD,
          [stored === 0 ? "zeroedWeights" : "movedWeights"]: uses,
          worstWeight: { requested, stored },
        });
      }
    }
    return { ...record, synapses: x.tap.length * y.tap.length };
  }
}

function usesOfTaps({ tap }: Axis): Map<number, number> {
  const uses = new Map<number, number>();
  for (const one of tap) uses.set(one, (uses.get(one) ?? 0) + 1);
  return uses;
}
