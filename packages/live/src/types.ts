import type { Warning } from "@vspin/base";
import type { LiveFrame } from "@vspin/emulator";
import type { Run, Simulation } from "@vspin/simulator";

/** Something outside that watches or drives a run: sockets, callbacks or the page. */
export interface Tap {
  /** Those whose spikes it needs. */
  readonly populations: number[];
  /** The most ticks that a frame may span. It may get shorter ones. */
  readonly frameTicks: number;
  /** Whether it sends spikes or rates in. */
  readonly input: boolean;
  attach(simulation: Simulation): void;
  /** The run waits for this. `ms` is Infinity for a run without an end. */
  beforeRun?(ms: number, signal?: AbortSignal): void | Promise<void>;
  onFrame(frame: LiveFrame): void;
  afterRun?(): void | Promise<void>;
  warnings?(): Warning[];
  close?(): Promise<void>;
}

export interface UdpOptions {
  /** Populations whose spikes go out as EIEIO; by default to 127.0.0.1, port 17895. */
  outputs?: { population: string; host?: string; port?: number }[];
  /** Injectors and Poisson sources that take EIEIO. Port 0 is any free one; without a port, only through `notify`. */
  inputs?: { population: string; port?: number }[];
  /** The key of neuron 0, by label, where the default does not suit. */
  keys?: Record<string, number>;
  /** Clients that wait for the toolchain's handshake; by default at 127.0.0.1, port 19999. */
  notify?: { host?: string; port?: number }[];
  /** The address to listen on; by default 127.0.0.1. */
  listen?: string;
}

export interface PacketCounts {
  sent: number;
  /** Those that this computer could not send. */
  unsent: number;
  /** All that arrived, dropped ones included. */
  received: number;
  malformed: number;
  /** Dropped because the network was still being loaded. */
  early: number;
  /** Dropped because too much input was already waiting for the run. */
  overflowed: number;
}

/** Acts on a run that is under way. Without a `tick`, input takes effect as soon as it can. */
export interface LiveControl {
  /** Makes neurons of a SpikeInjector population fire. */
  inject(population: string, neurons: ArrayLike<number>, tick?: number): void;
  /** Changes the rate of one neuron of a SpikeSourcePoisson population. */
  setRate(population: string, neuron: number, hz: number, tick?: number): void;
  /** The UDP port on which one of `inputs` listens, which is how to learn a free one. */
  portOf(population: string): number;
  pause(): void;
  resume(): void;
  stop(): void;
}

/** The neurons of one population that fired in one tick. */
export interface LiveSpikes {
  /** Counted from the last reset. */
  tick: number;
  neurons: number[];
}

export interface LiveCallbacks {
  /** Called just before the first tick. The run does not wait for a promise that it returns. */
  onStart?: (control: LiveControl) => unknown;
  /** By label. Called for each tick in which the population fired, while the run goes on. */
  onSpikes?: Record<string, (spikes: LiveSpikes, control: LiveControl) => unknown>;
}

export interface LiveRun extends Run {
  packets: PacketCounts;
}
