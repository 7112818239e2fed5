import { FIXED_EXP, type Format, programOf } from "@vspin/cells";
import { encodingOf } from "./formats.ts";
import type { Column, KernelLayout, KernelPlan } from "./types.ts";
import { usageOf } from "./usage.ts";

const CACHE_LINE = 64;
/** The kernel works on one, two or three vectors at a time, so a column has spare lanes up to a multiple of this. */
export const STRIDE_BYTES = 96;
export const RANDOM_WORDS = ["random.0", "random.1", "random.2", "random.3"];
/** The fixed-point exponential's two tables of 64-bit entries open the table memory. */
const EXP_TABLE_BYTES = 8 * (FIXED_EXP.whole.length + FIXED_EXP.sixteenths.length);

/** Where everything lies. A core's block is a row of columns, each with one value per neuron. */
export interface Layout extends KernelLayout {
  /** Bytes per value, in every column and table. A random word takes the low half of an 8-byte value. */
  width: 4 | 8;
  /** The offset of room, after the columns, for an address per vector. */
  unusualList: number;
  /** By the program's names. */
  columns: Map<string, Column>;
  /** Offsets count from the start of the table memory. */
  tables: Map<string, Column>;
}

export function layoutOf(plan: KernelPlan): Layout {
  const program = programOf(plan);
  const usage = usageOf(program);
  const width = plan.arithmetic === "float64" ? 8 : 4;
  const columnBytes = roundUp(roundUp(plan.capacity * width, STRIDE_BYTES), CACHE_LINE);
  const columns = new Map<string, Column>();
  const add = (name: string, format: Format, encoding = encodingOf(plan, format)): Column => {
    const column = { offset: columns.size * columnBytes, ...encoding };
    columns.set(name, column);
    return column;
  };

  const state = program.state.map(({ name, format }) => [name, add(name, format)]);
  if (usage.drawsRandom) for (const name of RANDOM_WORDS) add(name, "integer", { type: "u32", unit: 1 });
  for (const { name, format } of usage.quantities) add(name, format);
  const injected = plan.injected.map((index) => [index, add(`injected.${index}`, "s16.15")]);
  const sample = plan.recorded.map((name) => {
    const format = program.state.find((state) => state.name === name)?.format ?? "s16.15";
    return [name, add(`sample.${name}`, format)];
  });

  const tables = new Map<string, Column>();
  let tableBytes = plan.arithmetic === "s16.15" ? EXP_TABLE_BYTES : 0;
  for (const { name, format, size } of usage.tables) {
    tables.set(name, { offset: tableBytes, ...encodingOf(plan, format) });
    tableBytes += size * width;
  }
  return {
    coreBytes: columns.size * columnBytes + roundUp(columnBytes / 4, CACHE_LINE),
    unusualList: columns.size * columnBytes,
    tableBytes: roundUp(tableBytes, CACHE_LINE),
    state: Object.fromEntries(state),
    sample: Object.fromEntries(sample),
    injected: Object.fromEntries(injected),
    drawsRandom: usage.drawsRandom,
    width,
    columns,
    tables,
  };
}

/** How a plan's kernel uses memory. */
export function layoutKernel(plan: KernelPlan): KernelLayout {
  const { coreBytes, tableBytes, state, sample, injected, drawsRandom } = layoutOf(plan);
  return { coreBytes, tableBytes, state, sample, injected, drawsRandom };
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function readValue(view: DataView, address: number, type: Column["type"]): number {
  if (type === "i32") return view.getInt32(address, true);
  if (type === "u32") return view.getUint32(address, true);
  return type === "f32" ? view.getFloat32(address, true) : view.getFloat64(address, true);
}

export function writeValue(view: DataView, address: number, type: Column["type"], value: number): void {
  if (type === "f32") view.setFloat32(address, value, true);
  else if (type === "f64") view.setFloat64(address, value, true);
  else view.setInt32(address, value, true);
}
