import { InputError, type Warning } from "@vspin/base";
import type { Check, Quantity } from "@vspin/cells";
import { cannotHold, encode } from "./formats.ts";
import { layoutOf } from "./layout.ts";
import { lower } from "./lower/index.ts";
import type { Column, KernelPlan } from "./types.ts";
import { Doubles, namesIn, tableEntries, type Values, valueAt } from "./values.ts";

const LARGEST_QUIET_CHANGE = 0.05;

const short = (value: number) => Number(value.toPrecision(6));
const listOf = (values: Values) => (typeof values === "number" ? Float64Array.of(values) : values);

/**
 * Refuses what cannot run, and warns of what the number format changes and of where a real board differs.
 * `given` holds the parameters that are not shared, and may hold first values of the state.
 */
export function checkConstants(plan: KernelPlan, given: Record<string, Values>, place: string): Warning[] {
  const program = plan.model.programs[plan.toolchain];
  const layout = layoutOf(plan);
  const tables = tableEntries(plan);
  const count = Object.values(given).reduce<number>(
    (most, values) => Math.max(most, listOf(values).length),
    1,
  );
  const doubles = new Doubles(plan, tables, count, { ...plan.model.parameters, ...given }).addState(given);

  for (const check of program.requires) {
    const found = finding(check, doubles, false);
    if (found !== undefined) throw new InputError(place, found);
  }
  const changes: string[] = [];
  for (const quantity of [...program.parameters, ...program.constants, ...program.state, ...program.tables]) {
    const column = layout.columns.get(quantity.name) ?? layout.tables.get(quantity.name);
    if (column === undefined) continue;
    const formula = program.constants.find(({ name }) => name === quantity.name)?.value;
    const sources = formula ? namesIn(formula).filter((name) => doubles.values.has(name)) : [];
    const what = sources.length > 0 ? `${quantity.name} (from ${sources.join(", ")})` : quantity.name;
    const values = listOf(tables.get(quantity.name) ?? doubles.get(quantity.name));
    changes.push(...checkQuantity({ ...quantity, name: what }, values, column, formula !== undefined, place));
  }
  for (const { value, stored, equation, encoding } of lower(plan, layout).literals) {
    if (Number.isNaN(stored))
      throw new InputError(place, cannotHold(`a number in "${equation}"`, value, encoding));
    const kept = stored * encoding.unit;
    if (isFar(value, kept)) changes.push(`${short(value)} in "${equation}" becomes ${short(kept)}`);
  }

  const quirks = plan.arithmetic === "s16.15" ? program.quirks : [];
  const warnings = [...new Set(quirks.flatMap((quirk) => finding(quirk, doubles, true) ?? []))].map(
    (found) => ({
      code: "board_quirk",
      message: `${place}: ${found}`,
    }),
  );
  if (changes.length === 0) return warnings;
  const cure = "Change the value, its unit or the time step, or see the effect with vspin compare.";
  const message = `${place}: in ${plan.arithmetic}, ${[...new Set(changes)].join("; ")}. ${cure}`;
  return [{ code: "constant_quantised", message }, ...warnings];
}

/** The check's message with the values behind it, if its condition is `reported` for some neuron. */
function finding({ condition, message }: Check, doubles: Doubles, reported: boolean): string | undefined {
  const results = doubles.evaluate(condition);
  const neuron = listOf(results).findIndex((result) => Boolean(result) === reported);
  if (neuron < 0) return undefined;
  const names = namesIn(condition).filter((name) => doubles.values.has(name));
  const facts = names.map((name) => `${name} is ${short(valueAt(doubles.get(name), neuron))}`).join(" and ");
  const where = typeof results === "number" ? "" : ` for neuron ${neuron}`;
  return facts === "" ? message : `${facts}${where}. ${message}`;
}

function checkQuantity(
  quantity: Quantity,
  values: Float64Array,
  column: Column,
  derived: boolean,
  place: string,
) {
  const stored = (value: number) => encode(value, column, quantity.rounding.constants) * column.unit;
  let largest = 0;
  for (const value of values) {
    if (Number.isNaN(stored(value))) throw new InputError(place, cannotHold(quantity.name, value, column));
    if (Math.abs(value) > Math.abs(largest)) largest = value;
  }
  // Of values drawn around zero some are always tiny, so only the largest is judged.
  const kept = stored(largest);
  // What matters in a decay factor is its distance from 1.
  const lostDecay = derived && largest < 1 && isFar(1 - largest, 1 - kept);
  const lost = column.type !== "u32" && (isFar(largest, kept) || lostDecay);
  return lost
    ? [`${quantity.name} is stored as ${Number(kept.toPrecision(8))}, not ${Number(largest.toPrecision(8))}`]
    : [];
}

function isFar(wanted: number, stored: number): boolean {
  return Math.abs(stored - wanted) > LARGEST_QUIET_CHANGE * Math.abs(wanted);
}
