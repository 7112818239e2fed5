import { InputError } from "@vspin/base";
import { DOPAMINE_STEPS } from "@vspin/compiler";
import { liveOptionsOf, type Tap, type UdpOptions, UdpTap } from "@vspin/live";
import {
  type Network,
  type NeuronPopulation,
  parseNetwork,
  parseStep,
  type Step,
  ticksOf,
} from "@vspin/network";
import { openSimulation, type Run, type RunOptions, type Simulation } from "@vspin/simulator";

export type Send = (event: object) => Promise<void>;

export interface Load {
  network: unknown;
  /** The populations that record `packets-per-timestep`. */
  packets: number[];
  /** `populations` are those whose spikes the script's own connections receive. */
  live: { populations: number[]; input: boolean; udp: UdpOptions } | null;
}

async function tapsOf({ live }: Load, network: Network, send: Send): Promise<Tap[]> {
  if (!live) return [];
  const script: Tap = {
    populations: live.populations,
    frameTicks: Math.max(1, ticksOf(1, network.timestepMs)),
    input: live.input,
    attach() {},
    onFrame({ spikes }) {
      if (spikes.length > 0 && live.populations.length > 0) void send({ event: "spikes", spikes });
    },
  };
  return [script, await UdpTap.open(network, live.udp)];
}

/** sPyNNaker reads a dose of dopamine back by the weight scale of the first receptor, or for a punishment the second. */
function misreadingOf(
  { network, populations, toolchain }: Simulation["mapping"],
  projection: number,
): number {
  const { control, post } = network.projections[projection];
  if (!control || control.kind === "change" || !toolchain.keepsQuirks) return 1;
  const shift = populations[post].ringShifts[control.kind === "reward" ? 0 : 1] ?? 0;
  const { weightGain } = (network.populations[post] as NeuronPopulation).model;
  return DOPAMINE_STEPS / (weightGain * 2 ** (15 - shift));
}

/** A script's network on a board. Recordings go to Python as they come, and none is kept here. */
export class LoadedNetwork {
  readonly simulation: Simulation;
  hasRun = false;
  private readonly network: Network;
  private readonly taps: Tap[];
  /** In the present segment. */
  private ticks = 0;
  private running?: Promise<void>;
  private stopped = false;

  private constructor(network: Network, simulation: Simulation, taps: Tap[]) {
    this.network = network;
    this.simulation = simulation;
    this.taps = taps;
  }

  static async open(asked: Load, options: RunOptions, send: Send): Promise<LoadedNetwork> {
    const network = parseNetwork(asked.network, {});
    const taps = await tapsOf(asked, network, send);
    try {
      const simulation = await openSimulation(network, {
        ...options,
        // Whatever is at the other end acts by the wall clock.
        ...(taps.length > 0 && { paced: true, live: liveOptionsOf(taps) }),
        keepRecordings: false,
        onRecording: (chunk) => send({ event: "recording", ...chunk }),
        packets: { populations: asked.packets, onCounts: (chunk) => send({ event: "recording", ...chunk }) },
      });
      for (const tap of taps) tap.attach(simulation);
      return new LoadedNetwork(network, simulation, taps);
    } catch (error) {
      for (const tap of taps) await tap.close?.();
      throw error;
    }
  }

  /** Tells outside programs of the coming run, and waits for them. */
  async announce(ms: number): Promise<void> {
    for (const tap of this.taps) await tap.beforeRun?.(ms);
  }

  /** Takes a step in file form, or a run without an end, and returns the segment's ticks so far. */
  async step(given: { op: string; ms?: number }): Promise<number> {
    this.requireIdle();
    const endless = given.ms === Number.POSITIVE_INFINITY;
    const step = endless ? (given as Step) : parseStep(this.network, given, given.op);
    this.stopped = false;
    this.running = this.simulation.step(step);
    try {
      await this.running;
    } finally {
      this.running = undefined;
    }
    if (step.op === "reset") this.ticks = 0;
    if (step.op === "run") await this.afterRun(step.ms);
    return this.ticks;
  }

  private async afterRun(ms: number): Promise<void> {
    this.ticks = this.stopped
      ? ((await this.simulation.snapshot()).record.segmentTicks.at(-1) ?? 0)
      : this.ticks + ticksOf(ms, this.network.timestepMs);
    this.hasRun ||= this.ticks > 0;
    for (const tap of this.taps) await tap.afterRun?.();
  }

  async connections(label: string) {
    this.requireIdle();
    const projection = this.network.projections.findIndex((each) => each.label === label);
    if (projection < 0) throw new Error(`The loaded network has no projection "${label}".`);
    const found = await this.simulation.connections(projection);
    const factor = misreadingOf(this.simulation.mapping, projection);
    return factor === 1 ? found : { ...found, weights: found.weights.map((weight) => weight * factor) };
  }

  state(population: number, name: string) {
    this.requireIdle();
    return this.simulation.state(population, name);
  }

  private requireIdle(): void {
    if (this.running) throw new InputError("run", "one is under way. Wait for it, or call request_stop().");
  }

  stop(): void {
    if (!this.running) return;
    this.stopped = true;
    this.simulation.stop();
  }

  /** Stops any run and completes the run file. */
  async finish(): Promise<Run> {
    this.stop();
    await this.running;
    const run = await this.simulation.finish();
    return { ...run, warnings: [...run.warnings, ...this.taps.flatMap((tap) => tap.warnings?.() ?? [])] };
  }

  async close(): Promise<void> {
    for (const tap of this.taps) await tap.close?.();
    await this.simulation.close();
  }
}
