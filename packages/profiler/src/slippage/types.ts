import type { Timing } from "@vspin/base";
import type { CycleBreakdown } from "@vspin/emulator";
import type { PlacedCore } from "@vspin/mapper";

// The exported types are JSON as printed, hence their snake case. A load of 1 is exactly the time that a tick has.

export type CoreCause =
  "neuron_updates" | "incoming_spikes" | "synaptic_events" | "source_cores" | "delay_cores";
export type ChipCause = "sdram" | "routers" | "links";

/** Everything that is overloaded for one reason. */
export interface Cause {
  cause: CoreCause | ChipCause;
  /** How many cores, chips or links, and the worst of them. */
  count: number;
  worst: { x: number; y: number; p?: number; link?: number; load: number };
  /** The smallest factor at which this cause is gone. */
  needed_time_scale_factor: number;
  /** The most neurons per core expected to hold the present factor; null where even one is too many. */
  populations: {
    population: string;
    cores: number;
    worst_load: number;
    neurons_per_core: number | null;
    /** For a population that has them: how many to ask for with that. */
    synapse_cores?: number;
  }[];
  message: string;
}

export interface CoreLoad extends Pick<PlacedCore, "kind" | "first" | "last" | "p"> {
  population: string;
  x: number;
  y: number;
  mean_load: number;
  worst_load: number;
}

/** What a mapping's expected rates say of real time. */
export interface SlippageEstimate {
  time_scale_factor: number;
  /** The smallest whole factor at which nothing is late or lost. */
  needed_time_scale_factor: number;
  overrun_cores: number;
  /** The board time that a tick has. */
  tick_us: number;
  /** Of any core, SDRAM, router or link. */
  worst_load: number;
  causes: Cause[];
  cores: CoreLoad[];
}

interface MeasuredCoreLoad extends CoreLoad {
  p99_load: number;
  overrun_ticks: number;
  /** In model time, counted over all segments; null if it never overran. */
  first_overrun_ms: number | null;
  worst_lag_ms: number;
  provenance: Record<string, number>;
  /** From the ARM engine: what the core executed in all its ticks, and a checksum of the cycles of each. */
  instructions?: number;
  cycles?: number;
  cycles_digest?: string;
}

/** Packets that never had their effect, and where they were lost. */
export interface Loss {
  place: "input_buffer" | "late_spike_dropped" | "router";
  x: number;
  y: number;
  p?: number;
  population?: string;
  packets: number;
}

/** What a run says of real time. */
export interface Slippage extends SlippageEstimate {
  timing: Timing;
  /** False where overload changed the spikes that the needed factor was worked out from. */
  needed_is_exact: boolean;
  /** Present where the loads are cycles that the ARM engine counted. They have no `causes`, and no lag over time. */
  counted?: true;
  lost_packets: number;
  losses: Loss[];
  /** The toolchain's counters over all cores and chips: the highest of a maximum, else the sum. */
  provenance: Record<string, number>;
  /** Per stretch of model time: the highest load of any core, and the furthest that any was behind. */
  over_time: { bin_ms: number; peak_load: number[]; lag_ms: number[] };
  cores: MeasuredCoreLoad[];
}

/** The worst loads, measured or expected, in the order of the mapping's cores and the machine's chips. */
export interface Peaks {
  cores: { load: number; cycles: CycleBreakdown }[];
  chips: { sdram: number; router: number; links: number[] }[];
  /** The mean rate of each population. */
  ratesHz: readonly number[];
}
