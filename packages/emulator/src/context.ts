import type { Backend, BackendName, CodeCache } from "@vspin/compiler";
import type { CoreOrder, Mapping, PlacedCore, Prices } from "@vspin/mapper";
import type { Arena } from "@vspin/runtime";
import type { BoardOptions, LiveFrame } from "./types.ts";

/** What every thread is told: the board's options without their callbacks, and how the work is shared. */
export interface BoardJob
  extends Pick<
    BoardOptions,
    "seed" | "arithmetic" | "timing" | "timeScaleFactor" | "exactWeights" | "paced" | "queueBytes"
  > {
  mapping: Mapping;
  backendName: BackendName;
  threads: number;
  /** By core of the mapping. */
  threadOf: Uint16Array;
  /** Ticks between exchanges of spikes. */
  windowTicks: number;
  accounting: boolean;
  recording: boolean;
  /** The populations whose packets are counted tick by tick. */
  packetsOf?: number[];
  checkOverflow: boolean;
  trace?: { population: number; neuron: number };
  frames?: { populations: number[]; frameTicks: number; load: Float32Array };
  /** Present with two threads or more. */
  exchange?: SharedArrayBuffer;
}

/** What a thread says without being asked. */
export type Notice = { frame: LiveFrame } | { traceLine: string };

/** What the parts of one thread share. */
export interface ThreadContext extends BoardJob {
  thread: number;
  arena: Arena;
  /** This thread's cores, as indices into the mapping's; a position in this list is a *local core*. */
  cores: number[];
  /** By core of the mapping; -1 for another thread's. */
  localCoreOf: Int32Array;
  /** By local core. */
  prices: Prices[];
  /** By population; nothing where positions are indices. Slices, keys, rings and rows all count positions. */
  orders: (CoreOrder | undefined)[];
  /** For the ledger: from a tick of this segment on, a core's tick takes so many cycles more than its `tickCycles`. */
  idleChanges: { localCore: number; tick: number; cycles: number }[];
  backend: Backend;
  /** For `loadLoops`. */
  loopCache: CodeCache;
  notify(notice: Notice): void;
}

/** The real time that one tick may take, in seconds. */
export function tickSeconds({
  mapping,
  timeScaleFactor,
}: Pick<BoardJob, "mapping" | "timeScaleFactor">): number {
  return (mapping.network.timestepMs * timeScaleFactor) / 1000;
}

export function tickCycles(job: Pick<BoardJob, "mapping" | "timeScaleFactor">): number {
  return Math.round(tickSeconds(job) * job.mapping.machine.clockMhz * 1e6);
}

/** The neurons of one core. */
export interface Slice {
  localCore: number;
  first: number;
  last: number;
  /** The neuron at each of its positions, in a tiled population. */
  neurons?: Uint32Array;
}

/** The index in its population of a slice's neuron. */
export function neuronOf({ first, neurons }: Pick<Slice, "first" | "neurons">, place: number): number {
  return neurons ? neurons[place] : first + place;
}

/** A slice's stretches of consecutive neurons, each with its place in the slice. */
export function runsOf(slice: Omit<Slice, "localCore">): { place: number; first: number; last: number }[] {
  const { first, last, neurons } = slice;
  if (!neurons) return [{ place: 0, first, last }];
  const runs: ReturnType<typeof runsOf> = [];
  for (const [place, neuron] of neurons.entries()) {
    const run = runs.at(-1);
    if (run?.last === neuron - 1) run.last = neuron;
    else runs.push({ place, first: neuron, last: neuron });
  }
  return runs;
}

/** Neighbouring cores of a population that the host updates as one. Its `localCore` is the first of `localCores`. */
interface MergedSlice extends Slice {
  localCores: number[];
}

/** One population's cores of one kind, on one thread. */
export interface GroupedCores extends Pick<PlacedCore, "kind" | "population"> {
  slices: MergedSlice[];
}

export function sizeOf({ first, last }: Pick<Slice, "first" | "last">): number {
  return last - first + 1;
}

/** One tick's spikes as pairs of key and count, which lie in `spikes` from `start` up to `end`. */
export interface TickSpikes {
  spikes: Uint32Array;
  start: number;
  end: number;
}

export interface SpikeSink {
  /** Keys must ascend within a tick. */
  write(key: number, count: number): void;
}
