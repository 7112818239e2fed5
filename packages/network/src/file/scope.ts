import { quoted, unknownName } from "@vspin/base";
import type { NeuronPopulation, Population } from "../types.ts";
import type { Place } from "./place.ts";

/** What the rest of a network is checked against: its time step, and its populations by label. */
export class Scope {
  readonly timestepMs: number;
  readonly populations: Population[];
  readonly #indices: Map<string, number>;

  constructor(timestepMs: number, populations: Population[]) {
    this.timestepMs = timestepMs;
    this.populations = populations;
    this.#indices = new Map(populations.map(({ label }, index) => [label, index]));
  }

  find(label: string, place: Place): { index: number; population: Population } {
    const index = this.#indices.get(label);
    if (index === undefined) throw place.error(unknownName("population", label, this.#indices.keys()));
    return { index, population: this.populations[index] };
  }

  /** `lack` completes "a spike source, which ...". */
  findNeurons(label: string, place: Place, lack: string): { index: number; population: NeuronPopulation } {
    const { index, population } = this.find(label, place);
    if (population.kind === "neuron") return { index, population };
    throw place.error(`${quoted(label)} is a spike source, which ${lack}. Name a population of neurons.`);
  }
}

/** Keeps the labels that were given, which must differ, and makes up the others. */
export function labelsOf<Item extends { label?: string }>(
  items: Item[],
  suggest: (item: Item, index: number) => string,
  place: Place,
): string[] {
  const taken = new Set<string>();
  for (const [index, { label }] of items.entries()) {
    if (label === undefined) continue;
    if (taken.has(label)) throw place.at(index, "label").error(`${quoted(label)} is used twice. Rename one.`);
    taken.add(label);
  }
  const copies = new Map<string, number>();
  return items.map((item, index) => {
    if (item.label !== undefined) return item.label;
    const stem = suggest(item, index).slice(0, 190);
    let label = stem;
    while (taken.has(label)) {
      copies.set(stem, (copies.get(stem) ?? 1) + 1);
      label = `${stem}_${copies.get(stem)}`;
    }
    taken.add(label);
    return label;
  });
}
