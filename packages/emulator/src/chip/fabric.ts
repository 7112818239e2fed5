import type { Mapping, PlacedCore } from "@vspin/mapper";
import { CORE_KINDS, leadCores, takesRows } from "@vspin/mapper";
import { type Hop, TableWalker } from "./tree.ts";

/** The way that some keys of one core go. */
export interface Route {
  /** Index into the mapping's cores. */
  sender: number;
  population: number;
  /** 0 for a neuron's own spike; s for its delay core's s-th repeat. */
  stage: number;
  /** None for a Poisson core that writes its weights to SDRAM. */
  hops: Hop[];
  /** Every core reached, once per copy. */
  cores: number[];
  /** The neuron cores that its rows are for, once per copy, and which core works through them for each. */
  owners: number[];
  workers: number[];
  /** The sender's own delay core if the tables lead there, else -1. */
  delayCore: number;
  /** Whether several spikes in a tick travel as one packet. */
  countsInPayload: boolean;
}

/** A packet under board timing. */
export interface Packet {
  key: number;
  route: number;
  /** The spikes that it stands for. */
  count: number;
  /** The tick in its colour bits. */
  tick: number;
}

/** The number of each population's first neuron, when all neurons and sources are counted in order. */
export function firstNeurons({ network }: Mapping): number[] {
  let next = 0;
  return network.populations.map(({ size }) => {
    next += size;
    return next - size;
  });
}

/**
 * Every key's cached route. A key is known here by a number: first come all neurons' own keys, in the
 * order of `firstNeurons`, then each population's delayed keys, stage by stage.
 */
export class Fabric {
  readonly routes: Route[] = [];
  /** By key: an index into `routes`, or -1 for a neuron that sends nothing. */
  readonly routeOf: Int32Array;
  /** By core: see `leadCores`. */
  readonly leads: number[];
  private readonly firstNeuron: number[];
  private readonly firstDelayed: number[];
  private readonly mapping: Mapping;

  constructor(mapping: Mapping) {
    this.mapping = mapping;
    this.leads = leadCores(mapping);
    this.firstNeuron = firstNeurons(mapping);
    const sizes = mapping.network.populations.map(({ size }) => size);
    let keys = sizes.reduce((sum, size) => sum + size, 0);
    this.firstDelayed = sizes.map((size, population) => {
      const first = keys;
      keys += size * mapping.populations[population].delayStages;
      return first;
    });
    this.routeOf = new Int32Array(keys).fill(-1);

    const walker = new TableWalker(mapping);
    for (const [index, core] of mapping.cores.entries()) {
      const stages = CORE_KINDS[core.kind].repeatsSpikes
        ? mapping.populations[core.population].delayStages
        : 0;
      for (let stage = Math.min(1, stages); stage <= stages; stage++) this.trace(walker, index, stage);
    }
  }

  /** The key of a population's neuron 0 at a stage; its other neurons' follow. */
  firstKey(population: number, stage: number): number {
    if (stage === 0) return this.firstNeuron[population];
    return this.firstDelayed[population] + (stage - 1) * this.mapping.network.populations[population].size;
  }

  /** The key with which a delay core repeats, at `stage`, the spike that came with `key`. */
  delayedKey(key: number, population: number, stage: number): number {
    return key - this.firstNeuron[population] + this.firstKey(population, stage);
  }

  private trace(walker: TableWalker, sender: number, stage: number): void {
    const core = this.mapping.cores[sender];
    if (this.mapping.populations[core.population].feeds !== undefined) {
      const route = this.add(sender, 0, []);
      this.routes[route].owners = this.routes[route].workers = [this.leads[sender]];
      const first = this.firstKey(core.population, 0);
      this.routeOf.fill(route, first + core.first, first + core.last + 1);
    }
    if (core.key === null) return;
    const { colourBits } = this.mapping.toolchain;
    const neurons = core.last - core.first + 1;
    const firstIndex = Math.max(0, stage - 1) * neurons;
    const base = core.key;
    const wireKey = (neuron: number): number => (base + ((firstIndex + neuron) << colourBits)) >>> 0;
    const first = this.firstKey(core.population, stage) + core.first;

    const varying = 2 ** (32 - Math.clz32(wireKey(0) ^ wireKey(neurons - 1))) - 1;
    const { hops, uniform } = walker.walk(core.chip, wireKey(0), varying);
    if (uniform) {
      this.routeOf.fill(this.add(sender, stage, hops), first, first + neurons);
      return;
    }
    for (let neuron = 0; neuron < neurons; neuron++) {
      this.routeOf[first + neuron] = this.add(sender, stage, walker.walk(core.chip, wireKey(neuron)).hops);
    }
  }

  private add(sender: number, stage: number, hops: Hop[]): number {
    const { cores: placed, network, toolchain } = this.mapping;
    const { population, first } = placed[sender];
    const cores = hops.flatMap((hop) => hop.cores);
    const serves = (other: PlacedCore): boolean =>
      CORE_KINDS[other.kind].repeatsSpikes && other.population === population && other.first === first;
    const delayCore = stage === 0 ? (cores.find((core) => serves(placed[core])) ?? -1) : -1;
    const counts = stage > 0 || network.populations[population].kind === "poisson";
    const countsInPayload = counts && toolchain.countsInPayload;
    const workers = cores.filter((core) => takesRows(this.mapping, placed[core]));
    const owners = workers.map((core) => this.leads[core]);
    const route = { sender, population, stage, hops, cores, owners, workers, delayCore, countsInPayload };
    return this.routes.push(route) - 1;
  }
}
