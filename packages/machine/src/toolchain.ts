import type { Quirks, ToolchainVersion } from "@vspin/base";
import type { Machine } from "./types.ts";

/** The limits and habits of one sPyNNaker generation. Code reads these, never the version. */
export interface Toolchain {
  version: ToolchainVersion;
  maxNeuronsPerCore: number;
  /** Whether it keeps cores of its own on every chip, besides the monitor. */
  reservesSystemCores: boolean;
  /** Whether it can give a neuron core separate cores for its synapses. */
  hasSynapseCores: boolean;
  /** Whether a target is sent a spike at once, and at every delay stage, even if its synapses need only one of those. */
  routesEveryStage: boolean;
  /** Neuron and delay bits of a synaptic word; null where they are sized per population. */
  fixedWord: { neuronBits: number; delayBits: number } | null;
  maxDelayStages: number;
  /** Low key bits that carry the sending tick, with which a receiver makes up for lateness. */
  colourBits: number;
  /** Whether the bound on a ring buffer's total includes a conductance cell's factor of 1024. */
  totalIncludesGain: boolean;
  /** Whether regular connectors are expanded on the machine, where weights pass through s16.15. */
  expandsOnMachine: boolean;
  /** Whether a bit field spares the row fetch for a source with no target on the core. */
  filtersEmptyRows: boolean;
  /** Whether several spikes of one source in one tick travel as one packet with a count. */
  countsInPayload: boolean;
  /** Whether a core's tick follows the hardware timer, or falls behind when the core is overloaded. */
  tickFollowsTimer: boolean;
  /** Poisson sources expecting fewer spikes per tick than this count down to their next spike. */
  slowPoissonBelow: number;
  /** Whether a counting-down Poisson source fires at most once per tick. */
  slowPoissonOncePerTick: boolean;
  /** Whether Poisson rates pass through whole-tick intervals and a 15-bit threshold, which bias them slightly. */
  coarsePoissonRates: boolean;
  /** Whether its faults are reproduced, as far as they do not depend on slicing. */
  keepsQuirks: boolean;
}

export function toolchainOf(version: ToolchainVersion, quirks: Quirks = "keep"): Toolchain {
  const modern = version === 7;
  return {
    version,
    maxNeuronsPerCore: modern ? 256 : 255,
    reservesSystemCores: modern,
    hasSynapseCores: modern,
    routesEveryStage: modern,
    fixedWord: modern ? null : { neuronBits: 8, delayBits: 4 },
    maxDelayStages: 8,
    colourBits: modern ? 4 : 0,
    totalIncludesGain: !modern,
    expandsOnMachine: modern,
    filtersEmptyRows: modern,
    countsInPayload: modern,
    tickFollowsTimer: modern,
    slowPoissonBelow: modern ? 328 / 2 ** 15 : 1,
    slowPoissonOncePerTick: !modern,
    coarsePoissonRates: modern,
    keepsQuirks: modern && quirks === "keep",
  };
}

/** A machine as one toolchain has it: with the cores that it leaves free, and what its binaries cost. */
export function machineUnder(machine: Machine, { version, reservesSystemCores }: Toolchain): Machine {
  const { toolchain7Costs, ...rest } = machine;
  return {
    ...rest,
    costs: (version === 7 && toolchain7Costs) || machine.costs,
    chips: machine.chips.map(({ systemCores = [], ...chip }) =>
      reservesSystemCores ? chip : { ...chip, applicationCores: [...systemCores, ...chip.applicationCores] },
    ),
  };
}
