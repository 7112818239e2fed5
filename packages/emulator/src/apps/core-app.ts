import type { Step } from "@vspin/network";
import type { Packet } from "../chip/fabric.ts";
import type { Slice } from "../context.ts";
import type { SignalRecorder } from "../recording/signal-recorder.ts";
import type { Nearest } from "../types.ts";

/** Spikes that a core sends under one key, and the tick in their colour bits. */
export type Sent = Omit<Packet, "route">;

/** What one of the toolchain's binaries does on one core. Only board timing uses the optional members. */
export interface CoreApp {
  readonly localCore: number;
  /** Where the binary fixes it, whatever the network's settings say. */
  readonly inputBufferSize?: number;
  /** One timer tick. Its own neurons' spikes go to their population's `SpikeLog`, in ascending order. */
  update(tick: number): void;
  /** A packet that the core has got round to, which it takes to be of `tick`. Its rows are processed for it. */
  receive?(packet: Packet, tick: number): void;
  /** Hands over what its updates have sent besides its neurons' spikes. */
  takeSent?(): Sent[];
  /** By the toolchain's own names. */
  provenance?(): Record<string, number>;
}

export type Change = Extract<Step, { op: "set" | "initialize" | "currents" }>;

/** A state variable of the neurons from `first` on. */
export interface StateSlice {
  first: number;
  values: Float64Array;
}

/** One population's cores of one kind, on one thread. */
export interface AppGroup {
  readonly cores: CoreApp[];
  /** Sampled after every tick. A change or a reset may replace them. */
  readonly signals?: SignalRecorder[];
  /** Called after every tick, until the population first fires on this thread. */
  watchSilence?(tick: number): void;
  /** What `watchSilence` has seen. */
  nearest?(): Nearest | undefined;
  /** Applies a step between runs; `tick` is the next to be run. Every group hears of new current sources. */
  change?(change: Change, tick: number): void;
  state?(name: string): StateSlice[];
  /** Live input, for the next update of the neuron at a position: a spike or, with `rateHz`, a new rate. */
  input?(position: number, rateHz?: number): void;
  /** Opens a segment, the first included: time returns to 0, and random streams start afresh. */
  reset(segment: number): void;
}

export function coreOf<Holder extends { slice: Slice }>(cores: Holder[], neuron: number): Holder | undefined {
  return cores.find(({ slice }) => slice.first <= neuron && neuron <= slice.last);
}
