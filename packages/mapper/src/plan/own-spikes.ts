import type { Network } from "@vspin/network";
import type { PopulationPlan } from "../types.ts";

/**
 * A synapse core hears of its neurons' spikes as packets. If the population projects onto itself, the binary adds a
 * spike to the learning history once for each row that it fetches: once for each such projection, or never if all
 * are static and the neuron has no synapse in them. Returns those projections, where that fault applies.
 */
export function miscountingProjections(network: Network, plans: PopulationPlan[], index: number): number[] {
  const incoming = [...network.projections.entries()].filter(([, { post }]) => post === index);
  const learns = incoming.some(([, { plasticity }]) => (plasticity?.weightCeiling ?? 0) > 0);
  if (!learns || !plans[index].synapseCores) return [];
  return incoming.flatMap(([projection, { pre }]) => (pre === index ? projection : []));
}
