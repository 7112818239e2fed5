// JSON as printed, hence the snake case. All times are the board's: model time times the time scale factor.

interface EnergyPhase {
  seconds: number;
  joules: number;
}

export interface KnownEnergy {
  /** What the booted boards draw idle, and what the network adds while it runs. */
  baseline_watts: number;
  increment_watts: number;
  total_watts: number;
  board_seconds: number;
  /** Of the execution alone. */
  baseline_joules: number;
  increment_joules: number;
  total_joules: number;
  /** How far off the increment may be, as a share of it, and what the constants were fitted to. */
  uncertainty: number | null;
  basis: string;
  /** The increment by cause. */
  increment: { boards_watts: number; waiting_watts: number; busy_watts: number; packets_watts: number };
  /** Null where there was none. */
  per_spike: { increment_joules: number; total_joules: number } | null;
  per_synaptic_event: { increment_joules: number; total_joules: number } | null;
  /** Loading and extraction are rough: their data at the line rate of each board's Ethernet port. */
  phases: { loading: EnergyPhase; execution: EnergyPhase; extraction: EnergyPhase };
  /** The chips that add anything. Their increments leave out `increment.boards_watts`. */
  chips: { x: number; y: number; cores: number; increment_watts: number; increment_joules: number }[];
  /** Where the run's time scale does not hold: the execution at the smallest that does, which a board could make. */
  at_needed_time_scale?: {
    time_scale_factor: number;
    increment_watts: number;
    board_seconds: number;
    total_joules: number;
  };
  /** What the energy report of sPyNNaker 7.4 would say of the execution, with its cores counted as always busy. */
  toolchain: { baseline_watts: number; increment_watts: number; total_joules: number } | null;
}

interface UnknownEnergy {
  baseline_watts: null;
  increment_watts: null;
  total_joules: null;
  board_seconds: number;
  reason: string;
}

export type Energy = KnownEnergy | UnknownEnergy;
