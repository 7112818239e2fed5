import { roundHalfEven, type ToolchainVersion } from "@vspin/base";
import { BOARD_TRACE_BITS, type Expression, evaluate } from "@vspin/cells";

const ONE = 2 ** BOARD_TRACE_BITS;

/** How a toolchain's learning differs, beyond the rules' own equations. */
export interface Dialect {
  /** Entries in a decay table; null where it runs until it reaches 0. */
  tableEntries: number | null;
  roundEntry: (value: number) => number;
  /** Whether the weight rule works on the 16-bit weight itself, rather than in s16.15. */
  worksInStoredUnits: boolean;
  /** The only step that its STDP accepts, if there is one. */
  timestepMs: number | null;
}

export const DIALECTS: Record<ToolchainVersion, Dialect> = {
  7: { tableEntries: null, roundEntry: Math.floor, worksInStoredUnits: false, timestepMs: null },
  4: { tableEntries: 256, roundEntry: roundHalfEven, worksInStoredUnits: true, timestepMs: 1 },
};

/** A function of a whole number, which the board keeps as a table of 16-bit entries. */
export interface Table {
  /** Equal for equal tables. */
  key: string;
  entries: number;
  /** From here on it is 0. */
  end: number;
  at(index: number): number;
}

/** The table behind a call of `decay` or `random_ticks`. `bits` is null where nothing is rounded. */
export function tableOf(
  call: { name: string; operands: Expression[] },
  values: Map<string, number>,
  bits: number | null,
  dialect: Dialect,
): Table | undefined {
  const operand = (index: number) => evaluate(call.operands[index], (name) => values.get(name) ?? Number.NaN);
  const timestepMs = values.get("dt") ?? 1;
  if (call.name === "random_ticks") return windowTable(operand(0) / timestepMs);
  if (call.name !== "decay") return undefined;
  return decayTable(timestepMs / operand(1), call.operands.length > 2 ? operand(2) : 1, bits, dialect);
}

/** e^(-ticks * rate). In fixed point one entry serves `stride` ticks. */
export function decayTable(rate: number, stride: number, bits: number | null, dialect: Dialect): Table {
  const key = `decay ${rate} ${stride}`;
  if (bits === null) return { key, entries: 0, end: 746 / rate, at: (ticks) => Math.exp(-ticks * rate) };
  const one = 2 ** bits;
  const entries = dialect.tableEntries ?? 2 * Math.ceil(Math.log(one) / rate / stride / 2);
  const at = (ticks: number) =>
    dialect.roundEntry(Math.exp(Math.floor(ticks / stride) * stride * -rate) * one) / one;
  return { key, entries, end: entries * stride, at };
}

/** Whole ticks of an exponential distribution, by quantile. */
function windowTable(meanTicks: number): Table {
  const at = (index: number) => Math.trunc(Math.log(1 - index / ONE) * -meanTicks);
  return { key: `window ${meanTicks}`, entries: ONE, end: ONE, at };
}
