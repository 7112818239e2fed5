import { InputError, quoted } from "@vspin/base";
import type { LiveFrame } from "@vspin/emulator";
import type { Network } from "@vspin/network";
import type { Simulation } from "@vspin/simulator";
import { slowFrameTicks, volleysOf } from "./frames.ts";
import { populationIndex } from "./labels.ts";
import type { LiveCallbacks, LiveControl, Tap } from "./types.ts";
import type { Input } from "./udp/plan.ts";

function controlOf(simulation: Simulation, inputs: Input[]): LiveControl {
  const indexOf = (label: string) => populationIndex(simulation.mapping.network, label, "live input");
  return {
    inject: (label, neurons, tick) => simulation.inject(indexOf(label), neurons, tick),
    setRate: (label, neuron, hz, tick) => simulation.setRate(indexOf(label), neuron, hz, tick),
    portOf(label) {
      const port = inputs.find((input) => input.label === label)?.port;
      if (port !== undefined) return port;
      throw new InputError("portOf", `${quoted(label)} has no port. Give it one in inputs.`);
    },
    pause: () => simulation.pause(),
    resume: () => simulation.resume(),
    stop: () => simulation.stop(),
  };
}

/** Hands a run's spikes to the caller's functions. One that throws or rejects ends the run with its error. */
export class CallbackTap implements Tap {
  readonly populations: number[];
  readonly frameTicks: number;
  readonly input: boolean;
  readonly #onStart: LiveCallbacks["onStart"];
  readonly #onSpikes = new Map<number, NonNullable<LiveCallbacks["onSpikes"]>[string]>();
  readonly #inputs: Input[];
  #control!: LiveControl;
  #failure: { error: unknown } | undefined;
  #ended = false;

  constructor(network: Network, { onStart, onSpikes = {} }: LiveCallbacks, inputs: Input[]) {
    for (const [label, callback] of Object.entries(onSpikes)) {
      this.#onSpikes.set(populationIndex(network, label, "options: onSpikes"), callback);
    }
    this.#onStart = onStart;
    this.#inputs = inputs;
    this.populations = [...this.#onSpikes.keys()];
    this.frameTicks = this.populations.length > 0 ? 1 : slowFrameTicks(network);
    this.input = onStart !== undefined || this.populations.length > 0;
  }

  attach(simulation: Simulation): void {
    this.#control = controlOf(simulation, this.#inputs);
  }

  beforeRun(): void {
    this.#watch(this.#onStart?.(this.#control));
  }

  onFrame(frame: LiveFrame): void {
    if (this.populations.length === 0) return;
    for (const { tick, population, neurons } of volleysOf(frame)) {
      this.#watch(this.#onSpikes.get(population)?.({ tick, neurons }, this.#control));
    }
  }

  #watch(result: unknown): void {
    if (!(result instanceof Promise)) return;
    result.catch((error) => {
      if (this.#ended) throw error;
      this.#failure ??= { error };
      this.#control.stop();
    });
  }

  afterRun(): void {
    this.#ended = true;
    if (this.#failure) throw this.#failure.error;
  }
}
