import type {
  Arithmetic,
  BackendChoice,
  PlacerName,
  Quirks,
  Timing,
  ToolchainVersion,
  Warning,
} from "@vspin/base";
import type { BoardOptions, BoardRecord, Connections, LiveInput, PopulationRecording } from "@vspin/emulator";
import type { Machine } from "@vspin/machine";
import type { MapOptions, Mapping } from "@vspin/mapper";
import type { NetworkSource, Step } from "@vspin/network";

/** Where and how to map. Each option is the flag of the same name, and overrides the network's own. */
export interface PlanOptions {
  /** A built-in machine's name, or a machine file. */
  machine?: string;
  /** By default, as many as the network needs. */
  boards?: number;
  downChips?: string;
  downCores?: string;
  downLinks?: string;
  /** sPyNNaker configuration files. Later ones override earlier ones, and options override them all. */
  config?: string[];
  toolchain?: ToolchainVersion;
  quirks?: Quirks;
  neuronsPerCore?: number;
  placer?: PlacerName;
  timeScale?: number;
}

export interface Progress {
  /** Model time run so far, and in all; the total is Infinity where it is not known. */
  doneMs: number;
  totalMs: number;
  /** Names a run that only serves the main one, such as a trial of `fitRealTime`. */
  stage?: string;
}

export interface RunOptions extends PlanOptions {
  /** Model time in ms. Replaces the network's steps with one run; Infinity runs until stopped. */
  time?: number;
  /** From 0 to 2^32 - 1. Drawn if absent. */
  seed?: number;
  /** Worker threads; 0 runs on the calling thread. */
  threads?: number;
  arithmetic?: Arithmetic;
  timing?: Timing;
  /** What runs the kernels; `auto` by default. It changes no result. */
  backend?: BackendChoice;
  paced?: boolean;
  /** A run file to write as the run goes. */
  out?: string;
  /** Whether the run, and its file, hold the final weights. */
  weights?: boolean;
  /** Whether the run holds its recordings in memory. True by default. */
  keepRecordings?: boolean;
  /** First finds, by trial runs, the most neurons per core at which the board holds the time scale. */
  fitRealTime?: boolean;
  /** Runs the slow interpreter, and warns of the first value to leave the number format. */
  checkOverflow?: boolean;
  /** Logs every value that one neuron computes. */
  trace?: { population: string; neuron: number; onLine: (line: string) => void };
  /** @internal With float64: leaves weights unrounded and ring buffers unclamped, as no board does. */
  exactWeights?: boolean;
  /** @internal Skips board time, which is a little faster. The run's slippage and energy then mean nothing. */
  withoutAccounting?: boolean;
  /** @internal With `threads: 0`: an empty map, in which many runs share their compiled kernels. */
  kernelCache?: Map<string, WebAssembly.Module>;
  /** Stops the run early. What has run is returned and saved, marked as partial. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Options for other packages, which the library entry does not offer. */
export interface SimulationOptions
  extends RunOptions,
    Pick<BoardOptions, "live" | "onRecording">,
    Pick<MapOptions, "onStage"> {
  /** Maps as for this arithmetic, so that a run in another has the same delays and weight scales. */
  mappedFor?: Arithmetic;
  /** Called with the loaded board before its first tick: the place to attach live input and output. */
  onLoaded?: (simulation: Simulation) => void | Promise<void>;
  /** @internal */
  packets?: BoardOptions["packets"];
  /** Whether the run holds its final weights even where they go to a file and no recordings are kept. */
  keepWeights?: boolean;
  /** The file that the network came from, for messages. */
  source?: string;
  /** The `performance.now()` from which build time counts; by default, that of the call. */
  startedAt?: number;
  /** The machine of an earlier run, used unless another option says which machine. */
  bootedMachine?: Machine;
  /** The live input of an earlier run, sent in again at the same ticks. */
  liveInput?: LiveInput[];
}

/** The choices that a run was made with, defaults resolved. With the seed and mapping, they repeat it. */
export interface RunSettings {
  arithmetic: Arithmetic;
  timing: Timing;
  timeScaleFactor: number;
  paced: boolean;
  /** Present only where it was asked for. */
  neuronsPerCore?: number;
  /** @internal */
  exactWeights?: boolean;
  /** @internal */
  withoutAccounting?: boolean;
}

/** What `fitRealTime` found. The limits themselves are in the mapping's network. */
export interface RealTimeFit {
  /** Whether a trial run held the time scale. */
  holds: boolean;
  trials: number;
  /** The populations that were given fewer neurons per core. */
  changed: number[];
  /** Whether the search ended because the machine had no room for more cores. */
  outOfCores: boolean;
}

/** What a population's spikes were counted from. `incomplete`: only some were recorded, and they sent no packets. */
export type SpikeSource = "recording" | "packets" | "incomplete";

/** What only a run of the real toolchain on the ARM engine has. Its network is an outline, which cannot be run. */
export interface Counted {
  /** sPyNNaker's version. */
  spynnaker: string;
  /** In the order of the mapping's cores and of the network's populations. */
  cores: { instructions: number; cycles: number; cyclesDigest: string }[];
  spikesFrom: SpikeSource[];
}

/** A finished run. A plain value, whose counters and mapping `runDocument` gives in their lasting form. */
export interface Run {
  /** The release of vspin that made it. */
  version: string;
  seed: number;
  settings: RunSettings;
  /** @internal Its network's steps are those that ran. */
  mapping: Mapping;
  /** @internal */
  record: BoardRecord;
  /** Model time run, over all segments. */
  modelMs: number;
  /** Whether it was stopped before its planned end. */
  partial: boolean;
  /** By segment, then by population index. Empty where recordings were not kept. */
  recordings: PopulationRecording[][];
  /** By projection index, where the weights were asked for. */
  connections?: Connections[];
  /** @internal The counters of the same run under ideal timing, where board timing changed this one. */
  idealRecord?: BoardRecord;
  /** @internal */
  fit?: RealTimeFit;
  /** @internal */
  counted?: Counted;
  /** @internal All the time before the first tick, and the most memory that the process held. */
  host: { buildS: number; peakRssBytes: number };
  /** From every stage: network, machine, mapping, run and profile. */
  warnings: Warning[];
  /** What is worth knowing, but asks nothing of the user. */
  notes?: Warning[];
}

/** A loaded board that is driven step by step. Call `finish` or `close` when done with it. */
export interface Simulation {
  readonly mapping: Mapping;
  readonly seed: number;
  readonly settings: RunSettings;
  step(step: Step): Promise<void>;
  /** The run so far, without weights. More steps may follow. */
  snapshot(): Promise<Run>;
  connections(projection: number): Promise<Connections>;
  /** @internal */
  state(population: number, name: string): Promise<Float64Array>;
  /** Completes the run file, if there is one, and frees the board. */
  finish(): Promise<Run>;
  /** Frees the board and discards an unfinished run file. Harmless after `finish`. */
  close(): Promise<void>;
  /** These five act on a run step that is under way. */
  stop(): void;
  pause(): void;
  resume(): void;
  inject(population: number, neurons: ArrayLike<number>, tick?: number): void;
  setRate(population: number, neuron: number, hz: number, tick?: number): void;
}

/** What a built-in network or a user's module exports. */
export interface NetworkModule {
  default: NetworkSource;
  /** A few lines for the summary that say what the run means. The run may hold no recordings. */
  describeRun?(run: Run): string[];
}
