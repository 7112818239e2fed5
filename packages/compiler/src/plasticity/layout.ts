import type { TimingProgram } from "@vspin/cells";
import type { Table } from "./tables.ts";
import { HISTORY_SPIKES } from "./types.ts";

/** This many entries of a table are kept ready, and the host works out the rest when they are asked for. */
const MOST_READY_ENTRIES = 16384;

/** A stamp is a spike's tick (u32, padded to 8 bytes) and then its side's variables, as doubles. */
export const STAMP_VARIABLES = 8;
/** A history is the count of a neuron's spikes (u32, padded), and then a ring of stamps. */
export const HISTORY_RING = 8;
/** Offsets in a synapse: its weight in stored units (f64), target and delay (u32), and variables (f64). */
export const SYNAPSE = { weight: 0, target: 8, delay: 12, variables: 16 };

/** Sizes in a learner's memory, in bytes. A row is the stamp of its last spike. */
export interface LearnerLayout {
  /** From address 0 on, with how many entries of each are there. */
  tables: { table: Table; address: number; ready: number }[];
  tableBytes: number;
  rowBytes: number;
  stampBytes: number;
  /** Stamps in a ring: a power of two. */
  ringLength: number;
  historyBytes: number;
  synapseBytes: number;
}

export function placeTables(tables: Table[]): Pick<LearnerLayout, "tables" | "tableBytes"> {
  let tableBytes = 0;
  const placed = tables.map((table) => {
    const [address, ready] = [tableBytes, Math.min(Math.ceil(table.end), MOST_READY_ENTRIES)];
    tableBytes += 8 * ready;
    return { table, address, ready };
  });
  return { tables: placed, tableBytes };
}

export function layoutLearner(
  timing: TimingProgram,
  tables: Table[],
  longestLagTicks: number,
): LearnerLayout {
  const stampBytes = STAMP_VARIABLES + 8 * timing.post.variables.length;
  // The board's history as of a pre spike, every spike since, and one more to tell whether any was forgotten.
  const ringLength = 2 ** Math.ceil(Math.log2(HISTORY_SPIKES + longestLagTicks + 2));
  return {
    ...placeTables(tables),
    rowBytes: STAMP_VARIABLES + 8 * timing.pre.variables.length,
    stampBytes,
    ringLength,
    historyBytes: timing.keepsHistory ? HISTORY_RING + ringLength * stampBytes : 0,
    synapseBytes: SYNAPSE.variables + 8 * timing.synapse.length,
  };
}
