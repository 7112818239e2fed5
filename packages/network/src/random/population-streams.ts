import type { Population, Value } from "../types.ts";
import { drawValues } from "./samplers.ts";
import { streamSeed } from "./seed.ts";

/**
 * A population's random draws. They belong to its neurons, never to a core or a thread.
 * Whoever needs to know what a neuron gets asks here, since a population may have a seed of its own.
 */
export class PopulationStreams {
  private readonly seed: number;
  private readonly owner: string;

  constructor(runSeed: number, population: Population) {
    this.seed = population.seed ?? runSeed;
    this.owner = population.seed === undefined ? population.label : "";
  }

  /** The seed of one stream; `path` must end with the neuron's index in the population. */
  words(purpose: string, ...path: number[]): Uint32Array {
    return streamSeed(this.seed, purpose, this.owner, ...path);
  }

  /** Each value for each neuron from `first` to `last`, or for each of `neurons` where those are given. */
  draw<Name extends string>(
    values: Record<Name, Value>,
    { first, last, neurons }: { first: number; last: number; neurons?: Uint32Array },
  ): Record<Name, Float64Array> {
    return Object.fromEntries(
      Object.entries<Value>(values).map(([name, value]) => [
        name,
        drawValues(value, this.seed, `${this.owner}.${name}`, first, last - first + 1, neurons),
      ]),
    ) as Record<Name, Float64Array>;
  }
}
