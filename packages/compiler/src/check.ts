import { InputError, quirkOutcome, type Warning } from "@vspin/base";
import { type Check, type Expression, programOf, type Quantity } from "@vspin/cells";
import { cannotHold, encode } from "./formats.ts";
import { misreadings } from "./given-state.ts";
import { layoutOf } from "./layout.ts";
import { lower } from "./lower/index.ts";
import type { Column, KernelPlan } from "./types.ts";
import { expressionsOf } from "./usage.ts";
import { Doubles, namesIn, tableEntries, type Values, valueAt } from "./values.ts";

const LARGEST_QUIET_CHANGE = 0.05;

const short = (value: number) => Number(value.toPrecision(6));
const listOf = (values: Values) => (typeof values === "number" ? Float64Array.of(values) : values);

/**
 * Refuses what cannot run, and warns of what the number format changes and of where a real board differs.
 * `given` holds the parameters that are not shared, and may hold first values of the state.
 */
export function checkConstants(plan: KernelPlan, given: Record<string, Values>, place: string): Warning[] {
  const program = programOf(plan);
  const layout = layoutOf(plan);
  const tables = tableEntries(plan);
  const count = Object.values(given).reduce<number>(
    (most, values) => Math.max(most, listOf(values).length),
    1,
  );
  const valuesUnder = (other: Partial<KernelPlan>) =>
    new Doubles({ ...plan, ...other }, tables, count, { ...plan.model.parameters, ...given }).addState(given);
  // Faults have a warning of their own, so here they count as mended.
  const doubles = valuesUnder({ keepsQuirks: false });
  const meant = program.constants.some(({ onCore }) => onCore)
    ? valuesUnder({ arithmetic: "float64" })
    : doubles;

  for (const check of program.requires) {
    const found = finding(check, doubles, false);
    if (found !== undefined) throw new InputError(place, found);
  }
  const changes: string[] = [];
  for (const quantity of [...program.parameters, ...program.constants, ...program.state, ...program.tables]) {
    const column = layout.columns.get(quantity.name) ?? layout.tables.get(quantity.name);
    if (column === undefined) continue;
    const { value: formula, onCore } = program.constants.find(({ name }) => name === quantity.name) ?? {};
    const sources = formula ? namesIn(formula).filter((name) => doubles.values.has(name)) : [];
    const what = sources.length > 0 ? `${quantity.name} (from ${sources.join(", ")})` : quantity.name;
    const values = listOf(tables.get(quantity.name) ?? doubles.get(quantity.name));
    const wanted = onCore ? listOf(meant.get(quantity.name)) : values;
    const judged = { ...quantity, name: what, formula };
    changes.push(...checkQuantity(judged, values, wanted, column, place));
  }
  for (const { value, stored, equation, encoding } of lower(plan, layout).literals) {
    if (Number.isNaN(stored))
      throw new InputError(place, cannotHold(`a number in "${equation}"`, value, encoding));
    const kept = stored * encoding.unit;
    if (isFar(value, kept)) changes.push(`${short(value)} in "${equation}" becomes ${short(kept)}`);
  }

  const quirks = plan.arithmetic === "s16.15" ? program.quirks : [];
  const faults = quirks.flatMap((quirk) => {
    const found = finding(quirk, doubles, true);
    if (found === undefined) return [];
    return quirk.mends.length === 0 ? found : `${found} ${quirkOutcome(plan.keepsQuirks)}`;
  });
  const warnings = [...new Set(faults), ...misreadings(plan, given)].map((found) => ({
    code: "board_quirk",
    message: `${place}: ${found}`,
  }));
  warnings.push(...ignoredCurrents(plan, place));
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

function ignoredCurrents(plan: KernelPlan, place: string): Warning[] {
  const read = new Set(expressionsOf(programOf(plan).step).flatMap(namesIn));
  if (plan.injected.every((index) => read.has(`${plan.model.compartments[index]}.total_current`))) return [];
  const message = `${place}: a current source has no effect, since the equations of ${plan.model.name} never read current. Give the input through a parameter, such as a bias, or through synapses.`;
  return [{ code: "current_ignored", message }];
}

/** `values` are about to be stored. They are those `wanted`, unless the core has derived them. */
function checkQuantity(
  { formula, ...quantity }: Quantity & { formula?: Expression },
  values: Float64Array,
  wanted: Float64Array,
  column: Column,
  place: string,
) {
  const stored = (value: number) => encode(value, column, quantity.rounding.constants) * column.unit;
  const of = (list: Float64Array, neuron: number) => list[Math.min(neuron, list.length - 1)];
  let top = 0;
  for (let neuron = 0; neuron < values.length; neuron++) {
    if (Number.isNaN(stored(values[neuron])))
      throw new InputError(place, cannotHold(quantity.name, values[neuron], column));
    if (Math.abs(of(wanted, neuron)) > Math.abs(of(wanted, top))) top = neuron;
  }
  // Of values drawn around zero some are always tiny, so only the largest is judged.
  const [largest, kept] = [of(wanted, top), stored(values[top])];
  // What matters in a decay factor is its distance from 1.
  const isDecay =
    column.type === "u32" ? formula?.kind === "call" && formula.name === "exp" : formula !== undefined;
  const lostDecay = isDecay && largest < 1 && isFar(1 - largest, 1 - kept);
  // A u0.32 is fine enough for anything but what the core derives from s16.15.
  const isJudged = column.type !== "u32" || (wanted !== values && largest > 0.5);
  const lost = isJudged && (isFar(largest, kept) || lostDecay);
  return lost
    ? [`${quantity.name} is stored as ${Number(kept.toPrecision(8))}, not ${Number(largest.toPrecision(8))}`]
    : [];
}

function isFar(wanted: number, stored: number): boolean {
  return Math.abs(stored - wanted) > LARGEST_QUIET_CHANGE * Math.abs(wanted);
}
