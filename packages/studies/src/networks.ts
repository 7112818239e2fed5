import type { NetworkModule } from "@vspin/api";

interface BuiltInNetwork {
  summary: string;
  /** Has the form of a user's module. */
  load(): Promise<NetworkModule>;
}

/** The published networks. Listing them loads none. */
export const BUILT_IN_NETWORKS: ReadonlyMap<string, BuiltInNetwork> = new Map<string, BuiltInNetwork>([
  [
    "basal-ganglia",
    { summary: "Action selection in three channels", load: () => import("./basal-ganglia/network.ts") },
  ],
  [
    "lgn",
    { summary: "A visual thalamus that locks to a flashing light", load: () => import("./lgn/network.ts") },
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
