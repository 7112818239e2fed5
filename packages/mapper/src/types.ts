import type { Arithmetic, PlacerName, Quirks, ToolchainVersion, Warning } from "@vspin/base";
import type { Machine, RoutingEntry, Toolchain } from "@vspin/machine";
import type { LocalConnector, Network } from "@vspin/network";

export interface MapOptions {
  /** By default the network's, else 7. */
  toolchain?: ToolchainVersion;
  /** By default `keep`. The faults are those of the binaries, so floating point has none. */
  quirks?: Quirks;
  /** By default the network's, else the machine's. */
  arithmetic?: Arithmetic;
  /** An upper limit for every population. */
  neuronsPerCore?: number;
  /** Upper limits by population label. Of all the limits on a population, the lowest holds. */
  neuronsPerCoreOf?: ReadonlyMap<string, number>;
  placer?: PlacerName;
  /** By default the network's, else 1. It sets how many of the costliest cells fit on a core. */
  timeScaleFactor?: number;
  /** Told the host time of each stage as it ends. A stage is repeated when a larger machine is tried. */
  onStage?: (stage: MappingStage, seconds: number) => void;
}

export type MappingStage = "weights" | "partition" | "delays" | "place" | "keys" | "route" | "compress";

/** A network laid out on a machine, without its synapses. A plain value that does not depend on the seed. */
export interface Mapping {
  network: Network;
  machine: Machine;
  toolchain: Toolchain;
  placer: PlacerName;
  /** In the order of the network's populations and projections. */
  populations: PopulationPlan[];
  projections: ProjectionPlan[];
  /** By population; within one, its neuron or source cores, then its delay cores, then its synapse cores, each by `first`. */
  cores: PlacedCore[];
  /** By chip index: the table as loaded, so compressed where it had to be. */
  tables: RoutingEntry[][];
  /** By chip index: how many entries the table had before compression. */
  uncompressedEntries: number[];
  recording: RecordingPlan;
  warnings: Warning[];
}

/** A board pauses a run whenever some chip's SDRAM is full of recordings, and reads them out. */
export interface RecordingPlan {
  /** The longest stretch whose recordings fit; null if nothing is recorded. */
  pieceTicks: number | null;
  /** The pieces of all the network's runs together. A run without an end counts as one. */
  pieces: number;
}

export interface PopulationPlan {
  /** Every core but the last holds exactly this many. */
  neuronsPerCore: number;
  /** The sides of the part of its grid that each core holds. Its cores' `first` and `last` then count tile by tile. */
  tile?: number[];
  /** The one kind of local connector that brings all its input, if there is one. Its cores then run another binary. */
  localInput?: LocalConnector["type"];
  /** The fields of a synaptic word, from bit 0; all 0 for a source. The ring has `2^delayBits` slots. */
  neuronBits: number;
  typeBits: number;
  delayBits: number;
  /** Per receptor: a weight w is stored as `|w| * weightGain * 2^(15 - shift)`. Independent of slicing. */
  ringShifts: number[];
  /**
   * How many times this population's delay cores send each spike again, `stageTicks` apart; 0 without them.
   * A delay d that the target's ring cannot hold takes stage `floor((d - 1) / stageTicks)`.
   */
  delayStages: number;
  stageTicks: number;
  /** How many each neuron core has; absent where it holds its synapses itself. */
  synapseCores?: number;
  /** Where the toolchain chose that number: the cores' worth of synapses that it expects at time scale 1. */
  synapseDemand?: number;
  /** For Poisson sources that send no packets: the population whose input they write to SDRAM, slice by slice. */
  feeds?: number;
}

export interface ProjectionPlan {
  expectedSynapses: number;
  /** Bounds on the whole delay, independent of slicing. A rare draw beyond them is clamped. */
  minDelayTicks: number;
  maxDelayTicks: number;
  /** The share of its synapses that need a delay stage. Old run files lack it. */
  delayedShare?: number;
  /** Words that one row fetch moves, header and padding included; 0 where there are no such rows. */
  directRowWords: number;
  delayedRowWords: number;
  /** Whether weights pass through s16.15 before they are scaled. */
  builtOnMachine: boolean;
  /** The delay at which its synapses learn as if they had none, and deliver nothing: a fault that is kept. */
  muteDelayTicks?: number;
  /** Its target is rewired, and so filters out its packets: a fault that is kept. */
  unheard?: true;
}

export interface PlacedCore {
  kind: "neuron" | "source" | "delay" | "synapse";
  population: number;
  /** Inclusive neuron indices. A delay or synapse core has those of the core it serves. */
  first: number;
  last: number;
  /** Index into the machine's chips, and the core's id there. */
  chip: number;
  p: number;
  /**
   * Its i-th neuron sends `key + (i << colourBits)`; a delay core, for stage s of n neurons,
   * `key + (((s - 1) * n + i) << colourBits)`. Null for a core whose spikes have no target.
   */
  key: number | null;
  /** Covers all its keys. */
  mask: number;
  dtcmBytes: number;
  /** With the recordings of the longest piece of a run. */
  sdramBytes: number;
  /** The estimated cycles of a tick in which it neither receives nor sends, recording included. */
  tickCycles: number;
}

export type Slice = Pick<PlacedCore, "kind" | "population" | "first" | "last">;
export type Location = Pick<PlacedCore, "chip" | "p">;
export type RowWords = Pick<ProjectionPlan, "directRowWords" | "delayedRowWords">;
