import type { SynapseLearner } from "@vspin/compiler";
import { streamSeed } from "@vspin/network";
import type { Clock, PostSpikeListener } from "../../recording/spike-log.ts";
import type { Connections, DynamicsRecord, RecordingChunk } from "../../types.ts";
import type { IncomingProjection } from "../blocks.ts";
import {
  type MatrixReport,
  PLASTIC_SATURATIONS,
  STATIC_SATURATIONS,
  type SynapticMatrix,
} from "../matrix.ts";
import type { Row, RowParts } from "../rows.ts";
import { DynamicRows, type Effect } from "./dynamic-rows.ts";
import { Rewirer } from "./rewirer.ts";
import { inSendingOrder } from "./sending-order.ts";
import { ChangeableWeights, FixedWeights, type WaitingChanges, type Weights } from "./weights.ts";

/**
 * Projections that are rewired, modulated or changed by others, and those others. The order of events matters to all of
 * them, so the window is one tick: first its rewiring, then the targets' own spikes, and last its packets.
 */
export class DynamicMatrix implements SynapticMatrix {
  private readonly parts: RowParts;
  private readonly held: DynamicRows[];
  /** By source population. */
  private readonly heldFrom: DynamicRows[][];
  /** These two are by projection. */
  private readonly learners = new Map<number, SynapseLearner>();
  private readonly changeables = new Map<number, ChangeableWeights>();
  /** These two are by target population. */
  private readonly waiting = new Map<number, WaitingChanges>();
  private readonly rewirers = new Map<number, Rewirer>();

  constructor(parts: RowParts, projections: IncomingProjection[]) {
    this.parts = parts;
    this.held = projections.map(
      (incoming) =>
        new DynamicRows(parts, incoming, (rows, synapses) => this.weightsOf(incoming, rows, synapses)),
    );
    this.heldFrom = parts.context.mapping.network.populations.map(() => []);
    for (const rows of this.held) {
      const { pre, post, rewiring } = rows.projection;
      this.heldFrom[pre].push(rows);
      rows.effect = this.effectOf(rows);
      if (!rewiring || this.rewirers.has(post)) continue;
      const rewired = this.held.filter(({ projection }) => projection.post === post && projection.rewiring);
      this.rewirers.set(post, new Rewirer(parts, rewired));
    }
  }

  private weightsOf({ projection, quantiser }: IncomingProjection, rows: number, synapses: number): Weights {
    const { mapping, backend, arithmetic, exactWeights = false, seed } = this.parts.context;
    const { network, toolchain } = mapping;
    const { plasticity, modulation, changeable, post, label } = network.projections[projection];
    const neurons = network.populations[post].size;
    if (plasticity) {
      const learner = backend.synapseLearner({
        ...{ model: plasticity, modulation, arithmetic, exactWeights, neurons, rows, synapses },
        toolchain: toolchain.version,
        timestepMs: network.timestepMs,
        ringShift: quantiser.ringShift,
        weightGain: quantiser.weightGain,
        keepsQuirks: toolchain.keepsQuirks,
        seed: streamSeed(seed, "plasticity", label),
      });
      this.learners.set(projection, learner);
      return learner;
    }
    if (!changeable) return new FixedWeights(synapses);
    const waiting = this.waiting.get(post) ?? new Array(neurons).fill(undefined);
    this.waiting.set(post, waiting);
    const [min, max] = [changeable.min, changeable.max].map((limit) =>
      exactWeights ? limit * quantiser.scale : Math.min(Math.floor(limit * quantiser.scale), 0xffff),
    );
    const weights = new ChangeableWeights(synapses, waiting, min, max);
    this.changeables.set(projection, weights);
    return weights;
  }

  private effectOf({ projection: { control, post } }: DynamicRows): Effect | undefined {
    if (!control) return undefined;
    if (control.kind === "change") {
      const changed = this.changeables.get(control.projection) as ChangeableWeights;
      return (source, target, amount) => changed.change(source, target, amount);
    }
    const learners = this.learnersOf(post);
    const sign = control.kind === "reward" ? 1 : -1;
    return (_, target, dose, tick) => {
      for (let i = 0; i < learners.length; i++) learners[i].dopamine(target, tick, sign * dose);
    };
  }

  private learnersOf(population: number): SynapseLearner[] {
    const { projections } = this.parts.context.mapping.network;
    return [...this.learners].flatMap(([index, learner]) =>
      projections[index].post === population ? learner : [],
    );
  }

  startTick(clock: Clock): void {
    for (const rewirer of this.rewirers.values()) rewirer.rewire(clock);
  }

  overhear(spikes: Uint32Array, start: number, end: number, tick: number): void {
    for (const { recent } of this.rewirers.values()) recent?.hear(spikes, start, end, tick);
  }

  rowsOf(key: number): Row[] {
    const { fabric } = this.parts;
    const { population, stage } = fabric.routes[fabric.routeOf[key]];
    if (stage > 0) return [];
    return this.heldFrom[population].flatMap((rows) => rows.rowsOf(key - fabric.firstKey(population, 0)));
  }

  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    const { context, fabric } = this.parts;
    inSendingOrder(context.mapping.network, fabric, { spikes, start, end }, (key, count) => {
      const route = fabric.routeOf[key];
      if (route < 0 || fabric.routes[route].stage > 0) return;
      const { population } = fabric.routes[route];
      const held = this.heldFrom[population];
      const source = key - fabric.firstKey(population, 0);
      for (let spike = count; spike > 0; spike--)
        for (let i = 0; i < held.length; i++) held[i].deliver(source, tick, offset);
    });
  }

  listenersOf(population: number): PostSpikeListener[] {
    return this.learnersOf(population);
  }

  connections(projection: number): Connections | undefined {
    return this.held.find(({ incoming }) => incoming.projection === projection)?.connections();
  }

  takeChunks(segment: number): RecordingChunk[] {
    return [...this.rewirers.values()].flatMap(({ log }) => log.takeChunks(segment));
  }

  report(ticks: number): MatrixReport {
    return {
      provenance: [
        ...this.held.map(({ projection, saturations }) => ({
          name: (projection.plasticity ?? projection.changeable) ? PLASTIC_SATURATIONS : STATIC_SATURATIONS,
          counts: saturations,
        })),
        ...[...this.rewirers.values()].map(({ rewires }) => ({ name: "Number_of_rewires", counts: rewires })),
      ],
      losses: new Map([...this.learners].map(([projection, learner]) => [projection, learner.losses()])),
      dynamics: new Map(this.held.map((rows) => [rows.incoming.projection, this.recordOf(rows, ticks)])),
    };
  }

  private recordOf(rows: DynamicRows, ticks: number): DynamicsRecord {
    const { projection } = rows.incoming;
    const rewirer = rows.projection.rewiring && this.rewirers.get(rows.projection.post);
    return {
      misreadEvents: this.learners.get(projection)?.misread ?? 0,
      lostChanges: this.changeables.get(projection)?.lost ?? 0,
      ...(rewirer && { rewiring: rewirer.report(rows, ticks) }),
    };
  }

  reset(): void {
    for (const rows of this.held) rows.reset();
    for (const rewirer of this.rewirers.values()) rewirer.reset();
  }
}
