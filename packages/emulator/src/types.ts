import type { Arithmetic, Timing, Warning } from "@vspin/base";
import type { BackendName, CodeCache } from "@vspin/compiler";

export interface BoardOptions {
  seed: number;
  arithmetic: Arithmetic;
  timing: Timing;
  timeScaleFactor: number;
  /** Worker threads; 0 runs on the calling thread. By default, what suits the network and the host. */
  threads?: number;
  /** Holds the run to the wall clock, at the time scale. */
  paced?: boolean;
  /** Leaves weights unrounded and ring buffers unclamped, as no board does. Only with float64. */
  exactWeights?: boolean;
  /** What runs cells and rules; WebAssembly by default. It changes no result. */
  backend?: BackendName;
  /** Compiled code to reuse and add to, when many runs share the calling thread. */
  kernelCache?: CodeCache;
  /** Receives the recordings piece by piece. The board keeps none, and without this makes none. */
  onRecording?: (chunk: RecordingChunk) => void | Promise<void>;
  /** Counts the packets that reach these populations in each tick. The columns of a piece are cores. */
  packets?: { populations: number[]; onCounts: (chunk: SignalChunk) => void | Promise<void> };
  onProgress?: (ticksDone: number) => void;
  trace?: { population: number; neuron: number; onLine: (line: string) => void };
  /** Runs every cell in the interpreter, and reports the first value to leave the number format. */
  checkOverflow?: boolean;
  live?: LiveOptions;
  /** Leaves out board-time accounting, to measure what it costs. */
  withoutAccounting?: boolean;
  /** Room for words that are on their way, per thread. It changes no result; tests make it small. */
  queueBytes?: number;
}

export interface LiveOptions {
  /** The populations whose spikes `onFrame` receives. */
  populations: number[];
  frameTicks: number;
  /** Called on the calling thread while the run goes on, so it should return quickly. */
  onFrame?: (frame: LiveFrame) => void;
  /** Whether spikes or rates may be sent in, which takes an exchange between threads in every tick. */
  input: boolean;
}

export interface LiveFrame {
  segment: number;
  firstTick: number;
  ticks: number;
  /** Triples of tick, population and neuron, in order of tick. */
  spikes: Uint32Array;
  /** Per population, watched or not. */
  spikeCounts: Uint32Array;
  /** Per core of the mapping: the mean share of its tick that it needed. */
  load: Float32Array;
}

/** A piece of one recorder's data. Pieces of one core arrive in order of time. */
export type RecordingChunk = SpikeChunk | SignalChunk | RewiringChunk;

export interface SpikeChunk {
  kind: "spikes";
  segment: number;
  population: number;
  ticks: Uint32Array;
  neurons: Uint32Array;
}

/** Synapses onto one population that were formed or eliminated, in the order in which that happened. */
export interface RewiringRecording {
  ticks: Uint32Array;
  /** Indices of the network's projections. */
  projections: Uint32Array;
  pre: Uint32Array;
  post: Uint32Array;
  /** 1 for a formation, 0 for an elimination. */
  formed: Uint32Array;
}

export interface RewiringChunk extends RewiringRecording {
  kind: "rewiring";
  segment: number;
  population: number;
}

export interface SignalChunk {
  kind: "signal";
  segment: number;
  population: number;
  variable: string;
  firstSample: number;
  /** The position of this piece's first neuron among those that the recorder lists, and how many it has. */
  firstColumn: number;
  columns: number;
  /** Sample by sample. Times `unit`, they are in PyNN's units. */
  values: Int32Array | Uint32Array | Float32Array | Float64Array;
  unit: number;
}

/** A projection's stored values, ordered by pre and then post. Weights are magnitudes, but for a changer's; delays are in ms. */
export interface Connections {
  pre: Uint32Array;
  post: Uint32Array;
  weights: Float64Array;
  delays: Float64Array;
}

/** Values over all ticks run, resets included, in at most 1,024 bins; the last may be partly filled. */
export interface Series {
  binTicks: number;
  values: Float64Array;
}

/** How much of its time one core, chip memory, router or link needed. A load of 1 is exactly a tick. */
export interface Load {
  mean: number;
  worst: number;
  /** Ticks that ended with work left over, and the first of them (or -1). */
  overrunTicks: number;
  firstOverrunTick: number;
  /** The most work ever left over, in ticks. */
  worstLagTicks: number;
}

export interface CoreRecord {
  /** `p99` is rounded up by at most 2%, and never above `worst`. */
  load: Load & { p99: number };
  /** Cycles by cause, over the whole run and in the worst tick. */
  cycles: CycleBreakdown;
  worstTickCycles: CycleBreakdown;
  packetsSent: number;
  packetsReceived: number;
  rowsFetched: number;
  synapticEvents: number;
  /** By the toolchain's own provenance names. Those that are absent are 0. */
  provenance: Record<string, number>;
}

export interface CycleBreakdown {
  /** Neuron, source or delay-stage updates, with recording. */
  update: number;
  /** Receiving and sending. */
  packets: number;
  rows: number;
  words: number;
}

export interface ChipRecord {
  /** Packets sent on links 0 to 5. */
  linkPackets: number[];
  sdram: Load;
  /** For routers and links, `worst` is exact above 1 / time scale factor and at least `mean` below it. */
  router: Load;
  links: Load[];
  /** By the toolchain's own provenance names. Those that are absent are 0. */
  provenance: Record<string, number>;
}

/** What happened to a projection's values on their way into synaptic words. */
export interface ProjectionRecord {
  synapses: number;
  /** Weights that became 0, and others that moved by over 5%; `worstWeight` is the one that moved most. */
  zeroedWeights: number;
  movedWeights: number;
  worstWeight: { requested: number; stored: number } | null;
  /** Delays moved onto the step grid, and those clamped to the plan's bounds; in ms. */
  roundedDelays: number;
  clampedDelays: number;
  worstDelay: { requested: number; stored: number } | null;
  /** For a projection that is rewired, modulated or changed by others, and for those others. */
  dynamics?: DynamicsRecord;
}

/** Counted over all ticks run, resets included. */
export interface DynamicsRecord {
  /** Post spikes that the board took for dopamine, or the other way round. */
  misreadEvents: number;
  /** Changes of weight that were pushed out before their synapse's next spike. */
  lostChanges: number;
  rewiring?: RewiringRecord;
}

export interface RewiringRecord {
  formed: Series;
  eliminated: Series;
  /** At the end. */
  synapses: number;
  /** Synapses that did not form because their source's row was full. */
  fullRows: number;
  /** Changes that a board loses, because the next attempt changes the same row. */
  overwritten: number;
}

/** The neuron that came nearest to firing, and the highest value that its variable reached. */
export interface Nearest {
  neuron: number;
  variable: string;
  peak: number;
  /** Absent where the cell's threshold is not a number or a parameter. */
  threshold?: number;
}

export interface PopulationRecord {
  /** Every spike, recorded or not. */
  spikes: number;
  /** Counted over all ticks run, resets included; -1 if it never fired. */
  lastSpikeTick: number;
  activity: Series;
  /** Only of neurons that never fired. */
  nearest?: Nearest;
}

/** Host time: how the emulator itself did. */
export interface HostRecord {
  threads: number;
  /** `native` if any kernel was by the end. Absent means `wasm`. */
  backend?: "wasm" | "native";
  /** Starting threads, compiling kernels and building rows. */
  loadS: number;
  runS: number;
  /** The longest that 50 ms of model time took. */
  slowestWindowS: number;
  /** Only for a paced run: how long after its deadline each tick ended. */
  lateness?: { medianMs: number; p99Ms: number; worstMs: number; ticksMissed: number };
}

/** Everything counted so far. All but `host` is the same on any number of threads. */
export interface BoardRecord {
  /** Ticks run in each segment; a `reset` opens a new one. */
  segmentTicks: number[];
  /** Whether `stop` cut a run short. */
  stopped: boolean;
  spikeDigest: string;
  synapticEvents: number;
  populations: PopulationRecord[];
  projections: ProjectionRecord[];
  /** In the order of the mapping's cores and the machine's chips. */
  cores: CoreRecord[];
  chips: ChipRecord[];
  /** Per bin: the highest load of any core, and the most ticks that any core was behind. */
  peakLoad: Series;
  lagTicks: Series;
  /** What was sent in during a live run and took effect, in order, and how much came too late. */
  liveInput: { events: LiveInput[]; late: number };
  overflow: Overflow | null;
  host: HostRecord;
  warnings: Warning[];
}

/** A spike from an injector or, with `rateHz`, a new rate for a Poisson source. */
export interface LiveInput {
  segment: number;
  tick: number;
  population: number;
  neuron: number;
  rateHz?: number;
}

export interface Overflow {
  population: number;
  neuron: number;
  tick: number;
  expression: string;
  equation: string;
  value: number;
}
