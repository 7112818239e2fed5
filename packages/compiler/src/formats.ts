import { roundHalfEven } from "@vspin/base";
import type { Format, Rounding } from "@vspin/cells";
import type { Column, KernelPlan } from "./types.ts";

/** How numbers of one format are stored under a plan's arithmetic. */
export type Encoding = Pick<Column, "type" | "unit">;

export const INTEGER_RANGES = { i32: [-(2 ** 31), 2 ** 31 - 1], u32: [0, 2 ** 32 - 1] } as const;

export function fractionBits(plan: KernelPlan, format: Format): number {
  return { "s16.15": 15, "u0.32": 32, integer: 0, weight: 15 + Math.log2(plan.model.weightGain) }[format];
}

export function encodingOf(plan: KernelPlan, format: Format): Encoding {
  if (plan.arithmetic !== "s16.15") return { type: plan.arithmetic === "float32" ? "f32" : "f64", unit: 1 };
  return { type: format === "u0.32" ? "u32" : "i32", unit: 2 ** -fractionBits(plan, format) };
}

/** The stored number for a value, or NaN if the encoding cannot hold it. */
export function encode(value: number, { type, unit }: Encoding, rounding: Rounding["constants"]): number {
  if (type === "f32" || type === "f64") {
    const stored = type === "f32" ? Math.fround(value) : value;
    return Number.isFinite(stored) ? stored : Number.NaN;
  }
  const [lowest, highest] = INTEGER_RANGES[type];
  // The board's u0.32 has no 1, and uses its largest number instead.
  if (type === "u32" && value > 1 - unit && value < 1 + 1e-6) return highest;
  const stored = (rounding === "truncate" ? Math.trunc : roundHalfEven)(value / unit) + 0;
  return stored >= lowest && stored <= highest ? stored : Number.NaN;
}

/** Why `what`, which has this value, cannot be stored, and the cure. */
export function cannotHold(what: string, value: number, { type, unit }: Encoding): string {
  if (!Number.isFinite(value)) return `${what} comes to ${value}. Check the values that it is made from.`;
  const problem = `${what} is ${Number(value.toPrecision(7))}`;
  if (type === "f32" || type === "f64")
    return `${problem}, which is too large for float32. Use smaller units.`;
  const [lowest, highest] = INTEGER_RANGES[type];
  const range = `${lowest * unit} to ${(highest + 1) * unit}`;
  return `${problem}, outside the range ${range} that the board's fixed point (${formatName(type, unit)}) holds. Bring it into that range, or use --arithmetic float32.`;
}

function formatName(type: "i32" | "u32", unit: number): string {
  const bits = Math.round(Math.log2(1 / unit));
  return type === "u32" ? "u0.32" : `s${31 - bits}.${bits}`;
}
