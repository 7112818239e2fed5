import type { Arithmetic, ToolchainVersion, Warning } from "@vspin/base";
import type { CellModel, Modulation, PlasticityModel } from "@vspin/cells";
import type { FileSummary } from "./lists/summary.ts";

/**
 * A checked network, with defaults filled in and files read. A plain value that can cross threads.
 * Populations are referred to by index. Nothing random is drawn yet: that takes a seed.
 */
export interface Network {
  title: string;
  timestepMs: number;
  /** @internal */
  toolchain?: ToolchainVersion;
  /** @internal */
  arithmetic?: Arithmetic;
  /** @internal */
  timeScaleFactor?: number;
  /** @internal */
  settings: SimulationSettings;
  /** @internal */
  populations: Population[];
  /** @internal */
  projections: Projection[];
  /** @internal */
  currentSources: CurrentSource[];
  /** @internal */
  recorders: Recorder[];
  /** @internal */
  steps: Step[];
  warnings: Warning[];
  /** What was read from each list and recording that it names. */
  files?: FileSummary[];
}

/** The `[Simulation]` options of sPyNNaker's configuration. */
interface SimulationSettings {
  spikesPerSecond: number;
  ringBufferSigma: number;
  incomingSpikeBufferSize: number;
  dropLateSpikes: boolean;
}

/** One of PyNN's random distributions, with its parameters under PyNN's names. */
export interface Distribution {
  distribution: string;
  parameters: Record<string, number>;
}

/** One number for all, one each, or a draw for each. */
export type Value = number | Float64Array | Distribution;

/** One list per neuron, or a single list for all: list i is `values[offsets[i]..offsets[i + 1]]`. */
export interface Lists {
  offsets: Uint32Array;
  values: Float64Array;
}

interface PopulationBase {
  label: string;
  size: number;
  cellType: string;
  /** Its sides, if it is a grid. A neuron's index counts along the first side first. */
  shape?: number[];
  neuronsPerCore?: number;
  /** The sides of the part of the grid that one core is asked to hold. Each divides its side of `shape`. */
  tile?: number[];
  /** A fixed chip, and optionally the first core on it. */
  placement?: { x: number; y: number; p?: number };
  /** The mean rate that traffic and load estimates assume, where the user knows it. */
  expectedRateHz?: number;
  /** Replaces the run's seed and the label in this population's random streams. */
  seed?: number;
}

export interface NeuronPopulation extends PopulationBase {
  kind: "neuron";
  model: CellModel;
  /** What `model` was made from, if it is the user's own. */
  definition?: Record<string, unknown>;
  /** Every parameter of the model. */
  parameters: Record<string, Value>;
  /** Only the state that the user set; the model's own initial values cover the rest. */
  initialValues: Record<string, Value>;
  /** The weight scale by hand: the largest sum of weights expected in one tick, by receptor name. */
  maxExpectedSummedWeight?: Record<string, number>;
  /** How often each neuron is updated in a tick; once if absent. */
  stepsPerTimestep?: number;
  /** For each neuron core; 0 keeps the synapses on it. The toolchain chooses where this is absent. */
  synapseCores?: number;
}

export interface PoissonPopulation extends PopulationBase {
  kind: "poisson";
  /** Hz, ms and ms. A source without an end has an infinite duration. */
  parameters: { rate: Value; start: Value; duration: Value };
  /** Replaces `parameters` in a variable-rate source. The three have equal offsets, and starts ascend. */
  schedule?: { rates: Lists; starts: Lists; durations: Lists };
  /** The highest rate that it may be given later, for the weight scale. */
  maxRateHz?: number;
}

export interface ArrayPopulation extends PopulationBase {
  kind: "array";
  /** Ascending, in ms. */
  spikeTimes: Lists;
  /** The times are played again and again, each round this much later. No list spans more. */
  repeatMs?: number;
}

/** A source whose spikes come from outside while the network runs. */
interface InjectorPopulation extends PopulationBase {
  kind: "injector";
}

export type Population = NeuronPopulation | PoissonPopulation | ArrayPopulation | InjectorPopulation;

export type Pair = [number, number];

/** A connector without rows. Its pairs give x and then y, and its weights have signs and are not yet divided by a pool's area. */
export type LocalConnector = {
  weights: Float64Array;
  poolShape: Pair;
  poolStride: Pair;
  /** Where negative weights go. Positive ones go to the projection's receptor. */
  negativeReceptor: number;
} & (
  | { type: "ConvolutionConnector"; kernelShape: Pair; strides: Pair; padding: Pair; floods: boolean }
  | { type: "PoolDenseConnector" }
);

/** Its pairs give the row and then the column. */
interface KernelConnector {
  type: "KernelConnector";
  shapePre: Pair;
  shapePost: Pair;
  shapeKernel: Pair;
  preSteps: Pair;
  preStart: Pair;
  postSteps: Pair;
  postStart: Pair;
  /** Row by row. Where given, these override the projection's. */
  weights?: Float64Array;
  delays?: Float64Array;
}

export type Connector =
  | LocalConnector
  | KernelConnector
  | { type: "OneToOneConnector" }
  | { type: "AllToAllConnector"; allowSelfConnections: boolean }
  | { type: "FixedProbabilityConnector"; pConnect: number; allowSelfConnections: boolean }
  | {
      type: "FixedNumberPreConnector" | "FixedNumberPostConnector" | "FixedTotalNumberConnector";
      n: number;
      withReplacement: boolean;
      allowSelfConnections: boolean;
    }
  | {
      type: "FromListConnector";
      pre: Uint32Array;
      post: Uint32Array;
      /** Where given, these override the projection's. */
      weights?: Float64Array;
      delays?: Float64Array;
    };

/** What the spikes of a projection do, where they bring no input but act on other projections' synapses. */
type Control =
  | { kind: "reward" | "punishment"; modulation: Modulation }
  /** Source i changes the synapses from source i of `projection`, which is an index. */
  | { kind: "change"; projection: number };

interface WeightLimits {
  min: number;
  max: number;
}

/** The chance of forming a synapse: `peak` at distance 0, falling as a bell of deviation `sigma`. */
interface Bell {
  peak: number;
  sigma: number;
}

/** Structural plasticity. The first four are the same for all rewired projections onto one population. */
export interface Rewiring {
  attemptsPerSecond: number;
  /** The synapses that one target neuron has room for, over all its rewired projections. */
  slots: number;
  /** If set, a new synapse's source is one of at most this many that have just fired; otherwise any. */
  recentSpikes?: number;
  /** Replaces the run's seed and the label in the target's stream of attempts. */
  seed?: number;
  withReplacement: boolean;
  initialWeight: number;
  /** Of a new synapse: from the first up to, but not including, the second, unless they are equal. */
  initialDelayTicks: [number, number];
  grid: [number, number];
  /** The lateral one for a population onto itself, else the forward one. */
  formation: Bell;
  /** The chances of elimination for a weight below `threshold`, and for any other. */
  elimination: { threshold: number; depressed: number; potentiated: number };
}

export interface Projection {
  label: string;
  pre: number;
  post: number;
  /** Index into the target model's `receptors`. */
  receptor: number;
  connector: Connector;
  /** Only its magnitude counts: the receptor gives the sign. */
  weight: number | Distribution;
  /** In ms. */
  delay: number | Distribution;
  plasticity?: PlasticityModel;
  /** Present where it learns and its target receives dopamine. */
  modulation?: Modulation;
  /** Present where other projections change its weights. */
  changeable?: WeightLimits;
  rewiring?: Rewiring;
  /** With this, `weight` is a dose of dopamine or a signed change of weight, and takes effect without delay. */
  control?: Control;
  /** The file's `synapse` without its weight and delay, unless it is static. */
  definition?: Record<string, unknown>;
  /** Replaces the run's seed and the label in this projection's random streams. */
  seed?: number;
}

/** Times in ms, currents in nA. A source without an end has an infinite `stop`. */
export type Waveform =
  | { type: "DCSource"; amplitude: number; start: number; stop: number }
  | { type: "StepCurrentSource"; times: Float64Array; amplitudes: Float64Array }
  | {
      type: "ACSource";
      amplitude: number;
      offset: number;
      frequency: number;
      /** In degrees. */
      phase: number;
      start: number;
      stop: number;
    }
  | { type: "NoisyCurrentSource"; mean: number; stdev: number; start: number; stop: number };

export interface CurrentSource {
  population: number;
  /** Ascending; all neurons if absent. */
  neurons?: Uint32Array;
  /** Index into the model's `compartments`. */
  compartment: number;
  waveform: Waveform;
}

/** There is at most one per population and variable. */
export interface Recorder {
  population: number;
  /** `spikes`, or one of the model's `recordable`. */
  variable: string;
  /** Marks the `rewiring` of a population's synapses, which a cell's own variable of that name is not. */
  ofSynapses?: true;
  /** Ascending; all neurons if absent. */
  neurons?: Uint32Array;
  intervalTicks: number;
}

export type Step =
  | { op: "run"; ms: number }
  | { op: "reset" }
  /** `spikeTimes` for an array source, `schedule` for a variable-rate one, `values` for the rest. */
  | {
      op: "set";
      population: number;
      values: Record<string, Value>;
      spikeTimes?: Lists;
      schedule?: PoissonPopulation["schedule"];
    }
  | { op: "initialize"; population: number; values: Record<string, Value> }
  /** Replaces all current sources. */
  | { op: "currents"; currentSources: CurrentSource[] };

/** The synapses of one projection, drawn on demand. A target's draw depends on nothing but the seed. */
export interface Wiring {
  /**
   * Draws the synapses onto one target neuron into the three arrays below, and returns their number.
   * The arrays are reused and may be replaced by longer ones. Leaving out the weights changes nothing else.
   */
  draw(target: number, withWeights: boolean): number;
  /** As `draw`, but for the sources alone. */
  drawSources(target: number): number;
  sources: Uint32Array;
  /** As drawn, so possibly negative. */
  weights: Float64Array;
  /** In ms, not yet on the step grid. */
  delays: Float64Array;
}
