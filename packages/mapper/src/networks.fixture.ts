import { bootMachine, type MachineOptions } from "@vspin/machine";
import { type Network, type NetworkFile, parseNetwork } from "@vspin/network";
import { mapNetwork } from "./map.ts";
import type { MapOptions, Mapping } from "./types.ts";

type FilePopulation = NetworkFile["populations"][number];
export type FileProjection = NonNullable<NetworkFile["projections"]>[number];

export const ONE_TO_ONE = { type: "OneToOneConnector" } as const;
export const ALL_TO_ALL = { type: "AllToAllConnector" } as const;

export function chance(p: number): FileProjection["connector"] {
  return { type: "FixedProbabilityConnector", p_connect: p };
}

export function uniform(low: number, high: number) {
  return { distribution: "uniform", low, high } as const;
}

export function cells(label: string, size: number, more: Partial<FilePopulation> = {}): FilePopulation {
  return { label, size, cell_type: "IF_curr_exp", ...more };
}

export function poisson(label: string, size: number, rate: number): FilePopulation {
  return { label, size, cell_type: "SpikeSourcePoisson", parameters: { rate } };
}

export function link(
  pre: string,
  post: string,
  connector: FileProjection["connector"],
  synapse: FileProjection["synapse"] = {},
): FileProjection {
  return { pre, post, connector, synapse: { weight: 0.1, delay: 1, ...synapse } };
}

export function networkOf(file: NetworkFile): Network {
  return parseNetwork({ timestep_ms: 1, ...file }, {});
}

export function mapped(file: NetworkFile, options: MapOptions = {}, machine: MachineOptions = {}): Mapping {
  return mapNetwork(networkOf(file), bootMachine(machine), options);
}

export function codesOf({ warnings }: Mapping): string[] {
  return warnings.map(({ code }) => code);
}

/** Each population feeds the next, and they are created in a scattered order. */
export function shuffledRing(count: number, size: number): NetworkFile {
  const order = Array.from({ length: count }, (_, index) => index);
  const scatter = (index: number) =>
    Math.sin(index * 12.9898) * 43758.5453 - Math.floor(Math.sin(index * 12.9898) * 43758.5453);
  return {
    populations: order.toSorted((a, b) => scatter(a) - scatter(b)).map((index) => cells(`p${index}`, size)),
    projections: order.map((index) => link(`p${index}`, `p${(index + 1) % count}`, chance(0.1))),
  };
}
