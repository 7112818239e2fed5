import { drawValues, type Population, streamSeed, type Value } from "@vspin/network";
import { type Slice, sizeOf } from "./core.ts";

/** A population's random draws. They belong to its neurons, never to a core or a thread. */
export class Streams {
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

  /** Each value for each neuron of a core. */
  draw<Name extends string>(values: Record<Name, Value>, slice: Slice): Record<Name, Float64Array> {
    return Object.fromEntries(
      Object.entries<Value>(values).map(([name, value]) => [
        name,
        drawValues(value, this.seed, `${this.owner}.${name}`, slice.first, sizeOf(slice)),
      ]),
    ) as Record<Name, Float64Array>;
  }
}
