import type { NetworkModule } from "@vspin/api";

interface BuiltInNetwork {
  summary: string;
  /** The parameters that keep its input going, if it would otherwise end. */
  endless?: { endless: true };
  /** Has the form of a user's module. */
  load(): Promise<NetworkModule>;
}

/** The published networks. Listing them loads none. */
export const BUILT_IN_NETWORKS: ReadonlyMap<string, BuiltInNetwork> = new Map<string, BuiltInNetwork>([
  [
    "basal-ganglia",
    {
      summary: "Action selection in three channels",
      endless: { endless: true },
      load: () => import("./basal-ganglia/network.ts"),
    },
  ],
  [
    "lgn",
    {
      summary: "A visual thalamus that locks to a flashing light",
      endless: { endless: true },
      load: () => import("./lgn/network.ts"),
    },
  ],
  [
    "bg-conductance",
    {
      summary: "A reconstructed basal ganglia of five cell models",
      load: () => import("./bg-conductance/network.ts"),
    },
  ],
  [
    "microcircuit",
    { summary: "The cortex under a square millimetre", load: () => import("./microcircuit/network.ts") },
  ],
]);
