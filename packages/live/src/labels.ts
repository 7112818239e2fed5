import { InputError, unknownName } from "@vspin/base";
import type { Network } from "@vspin/network";

export function populationIndex({ populations }: Network, label: string, place: string): number {
  const index = populations.findIndex((population) => population.label === label);
  if (index >= 0) return index;
  const labels = populations.map((population) => population.label);
  throw new InputError(place, unknownName("population", label, labels));
}
