import type { Mapping, PlacedCore } from "@vspin/mapper";
import type { ArrayPopulation, PoissonPopulation, Population } from "@vspin/network";
import type { Fabric } from "../chip/fabric.ts";
import type { GroupedCores, ThreadContext } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { Ring } from "../synapses/ring.ts";
import { ArrayGroup } from "./array-sources.ts";
import type { AppGroup } from "./core-app.ts";
import { DelayGroup } from "./delay-core.ts";
import { InjectorGroup } from "./injectors.ts";
import type { Inspector } from "./inspector.ts";
import { NeuronGroup } from "./neuron-group.ts";
import { PoissonGroup } from "./poisson-group.ts";
import type { PoissonLoops } from "./poisson-loops.ts";
import { SynapseGroup } from "./synapse-cores.ts";

/** What a thread's applications are built from. Each takes what it needs. */
export interface AppParts {
  context: ThreadContext;
  fabric: Fabric;
  /** By local core. */
  rings: Ring[];
  /** Of a population that fires on this thread. */
  logOf(population: number): SpikeLog;
  inspector: Inspector;
  poissonLoops: PoissonLoops;
}

/** A source core runs the application of its population's kind; any other, that of its own kind. */
type AppName = Exclude<PlacedCore["kind"], "source"> | Population["kind"];

export function appOf({ network }: Mapping, { kind, population }: GroupedCores): AppName {
  return kind === "source" ? network.populations[population].kind : kind;
}

export const APPS: Record<AppName, (parts: AppParts, cores: GroupedCores) => AppGroup> = {
  neuron: ({ context, logOf, inspector, rings }, { population, slices }) =>
    new NeuronGroup(context, population, slices, logOf(population), { inspector, rings }),
  poisson: ({ context, logOf, poissonLoops }, { population, slices }) => {
    const sources = context.mapping.network.populations[population] as PoissonPopulation;
    return new PoissonGroup(context, sources, slices, logOf(population), poissonLoops);
  },
  array: ({ context, logOf }, { population, slices }) => {
    const { timestepMs, populations } = context.mapping.network;
    return new ArrayGroup(timestepMs, populations[population] as ArrayPopulation, slices, logOf(population));
  },
  injector: ({ logOf }, { population, slices }) => new InjectorGroup(slices, logOf(population)),
  delay: ({ context, fabric }, { slices }) => new DelayGroup(context, fabric, slices),
  synapse: (_, { slices }) => new SynapseGroup(slices),
};
