import type { CellModel } from "@vspin/cells";
import { type CellDemand, cellDemand } from "@vspin/compiler";
import type { Machine, Toolchain } from "@vspin/machine";
import type { CurrentSource, Network, Recorder } from "@vspin/network";
import type { RowWords } from "../types.ts";
import { expectedRates, type PeakFiring, peakFiring } from "./rates.ts";
import { createSpreads, type Spreads } from "./spread.ts";
import { type SynapseStatistics, synapseStatistics } from "./synapses.ts";
import { askedTiles } from "./tiles.ts";

/** What the planning stages read: the network, its statistics, and what one core and one chip offer. */
export interface Survey {
  network: Network;
  toolchain: Toolchain;
  hardware: Pick<Machine, "clockMhz" | "dtcmBytes" | "costs"> & {
    sdramBytes: number;
    mostSynapseCores: number;
  };
  spreads: Spreads;
  demandOf(model: CellModel): CellDemand;
  /** Row lengths already worked out: that of a list takes a pass over it. */
  knownRows: Map<string, RowWords>;
  /** By projection. */
  synapses: SynapseStatistics[];
  /** The rest are by population. Projections without synapses are left out. */
  incoming: number[][];
  outgoing: number[][];
  firing: PeakFiring[];
  recorders: Recorder[][];
  tiles: (number[] | undefined)[];
  currents: CurrentSource[][];
  /** The mean rates that estimates assume. */
  ratesHz: number[];
}

/** A neuron core's synapse cores share its chip. */
export function mostSynapseCores({ chips }: Pick<Machine, "chips">): number {
  return chips.reduce((most, chip) => Math.max(most, chip.applicationCores.length), 0) - 1;
}

export function surveyNetwork(network: Network, machine: Machine, toolchain: Toolchain): Survey {
  const { arithmetic, clockMhz, dtcmBytes, costs } = machine;
  const sdramBytes = machine.chips.reduce((most, chip) => Math.max(most, chip.sdramBytes), 0);
  const spreads = createSpreads();
  const demands = new Map<CellModel, CellDemand>();
  const survey: Survey = {
    network,
    toolchain,
    hardware: { clockMhz, dtcmBytes, costs, sdramBytes, mostSynapseCores: mostSynapseCores(machine) },
    spreads,
    demandOf(model) {
      const demand = demands.get(model) ?? cellDemand(model, toolchain.version, arithmetic);
      demands.set(model, demand);
      return demand;
    },
    knownRows: new Map(),
    synapses: network.projections.map((projection) =>
      synapseStatistics(network, projection, spreads, toolchain),
    ),
    incoming: network.populations.map(() => []),
    outgoing: network.populations.map(() => []),
    firing: peakFiring(network),
    tiles: askedTiles(network),
    recorders: network.populations.map(() => []),
    currents: network.populations.map(() => []),
    ratesHz: expectedRates(network),
  };
  network.projections.forEach(({ pre, post }, index) => {
    if (survey.synapses[index].expected === 0) return;
    survey.outgoing[pre].push(index);
    survey.incoming[post].push(index);
  });
  for (const recorder of network.recorders) survey.recorders[recorder.population].push(recorder);
  for (const source of network.currentSources) survey.currents[source.population].push(source);
  return survey;
}
