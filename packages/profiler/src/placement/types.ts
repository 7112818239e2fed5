import type { PlacerName, ToolchainVersion, Warning } from "@vspin/base";
import type { PlacedCore } from "@vspin/mapper";

/** The JSON of `vspin map`, and the `mapping` of `vspin run`. Fields named `measured_*` are there after a run. */
export interface MapDocument extends PlacementProfile {
  /** The whole machine; `boards` and `chips` count only those that hold a core of the network. */
  machine: { name: string; boards: number; chips: number; application_cores: number };
  toolchain: ToolchainVersion;
  placer: PlacerName;
  /** Without spike sources. */
  neurons: number;
  /** As expected or, after a run, as built. */
  synapses: number;
  boards: number;
  chips: number;
  cores: Record<PlacedCore["kind"] | "total", number>;
  max_routing_entries: number;
  /** The longest stretch of a run whose recordings fit SDRAM (null without any), and how many stretches it takes. */
  recording: { piece_ms: number | null; pieces: number };
  populations: PopulationSummary[];
  warnings: Warning[];
  notes: Warning[];
  placements: Placement[];
}

export interface Placement {
  population: string;
  kind: PlacedCore["kind"];
  first: number;
  last: number;
  x: number;
  y: number;
  p: number;
  dtcm_bytes: number;
  sdram_bytes: number;
  /** Null for a core whose spikes have no target. */
  key: number | null;
  mask: number;
}

export interface PopulationSummary {
  label: string;
  size: number;
  neurons_per_core: number;
  /** The sides of the part of its grid that a core holds. Its cores' `first` and `last` then count tile by tile. */
  tile?: number[];
  cores: number;
  /** Over all its slices; `cores` leaves these two kinds out. */
  synapse_cores: number;
  delay_cores: number;
  delay_stages: number;
  /** The longest delay that needs no delay core; 0 for a source. */
  ring_ticks: number;
  /** By receptor. */
  ring_shifts: Record<string, number>;
  /** Of its fullest core. */
  dtcm_bytes: number;
  sdram_bytes: number;
  expected_rate_hz: number;
  measured_rate_hz?: number;
}

/** Traffic is in packets per second of model time. */
export interface PlacementProfile {
  /** For each budget, whatever is nearest to its limit; null where nothing draws on it. */
  budgets: Record<"dtcm_bytes" | "sdram_bytes" | "routing_entries" | "row_words", Fullest | null>;
  /** The sum over all links. */
  link_packets_per_s: number;
  measured_link_packets_per_s?: number;
  /** Links between a sender and a chip with its targets: the mean over expected packets, and the most. */
  hops: { mean: number; max: number };
  busiest_links: (Hotspot & { link: number })[];
  busiest_chips: Hotspot[];
  /** Every chip that holds a core or a routing entry. */
  chip_usage: ChipUsage[];
}

export interface Fullest {
  used: number;
  limit: number;
  /** A population, chip or projection, in words. */
  where: string;
}

export interface Hotspot {
  x: number;
  y: number;
  packets_per_s: number;
  measured_packets_per_s?: number;
  /** Those that send the most through it, as expected. A packet that serves several counts for each. */
  projections: { label: string; packets_per_s: number }[];
}

export interface ChipUsage {
  x: number;
  y: number;
  cores: number;
  sdram_bytes: number;
  routing_entries: number;
  uncompressed_routing_entries: number;
}
