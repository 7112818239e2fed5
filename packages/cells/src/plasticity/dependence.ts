import { InputError, parseWith, placeOf, type ToolchainVersion, unknownName } from "@vspin/base";
import { z } from "zod";
import type { TimingDefinition, WeightDefinition } from "./definitions.ts";

type Definition = TimingDefinition | WeightDefinition;

/** A rule as a synapse names it: `type`, and values for its parameters. */
export interface Dependence<Rule> {
  name: string;
  place: string;
  /** With what it extends merged in. */
  rules: Record<ToolchainVersion, Rule>;
  given: Record<string, number>;
}

const dependenceSchema = z.looseObject({ type: z.union([z.string(), z.looseObject({})]) });
const valueSchema = z.union([z.number(), z.boolean().transform(Number)]);

/** Reads `{type, ...parameters}`, where `type` is one of `builtIn` or a definition. */
export function readDependence<Rule extends Definition>(
  data: unknown,
  place: string,
  schema: z.ZodType<Rule>,
  builtIn: Record<string, Rule>,
): Dependence<Rule> {
  const { type, ...values } = parseWith(dependenceSchema, data, place);
  const typePlace = placeOf(place, "type");
  const named = typeof type === "string";
  const own = named ? ({ extends: type, name: type } as Rule) : parseWith(schema, type, typePlace);
  if (own.extends !== undefined && !Object.hasOwn(builtIn, own.extends)) {
    const at = named ? typePlace : placeOf(typePlace, "extends");
    throw new InputError(at, unknownName("rule", own.extends, Object.keys(builtIn)));
  }
  const base = own.extends === undefined ? ({} as Rule) : builtIn[own.extends];
  // What the user replaces is replaced under both toolchains.
  const rules = { 7: merge(base, own), 4: merge(base, base.toolchain_4, own, own.toolchain_4) };
  const known = Object.keys(rules[7].parameters ?? {});
  const given = Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => {
      const at = placeOf(place, name);
      if (!known.includes(name)) throw new InputError(at, unknownName("parameter", name, known));
      return [name, parseWith(valueSchema, value, at)];
    });
  return { name: own.name ?? "custom", place, rules, given: Object.fromEntries(given) };
}

/** One set of parameters for all the rules of a synapse. Of two defaults, the earlier rule's holds. */
export function shareParameters(dependences: Dependence<Definition>[]): Record<string, number> {
  const values = new Map<string, number>();
  for (const { given, place } of dependences) {
    for (const [name, value] of Object.entries(given)) {
      if ((values.get(name) ?? value) !== value) {
        throw new InputError(
          placeOf(place, name),
          `the timing dependence sets this to ${values.get(name)}. Give it once.`,
        );
      }
      values.set(name, value);
    }
  }
  for (const { rules, place } of dependences) {
    for (const [name, value] of Object.entries(rules[7].parameters ?? {})) {
      if (values.has(name)) continue;
      if (value === null) throw new InputError(placeOf(place, name), "this is missing. Give a number.");
      values.set(name, value);
    }
  }
  return Object.fromEntries(values);
}

/** Later layers win. Maps are merged; anything else is replaced. */
function merge<Whole extends object>(first: Whole, ...layers: (object | undefined)[]): Whole {
  const merged = new Map<string, unknown>(Object.entries(first));
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    const before = merged.get(key);
    if (value !== undefined) merged.set(key, isMap(before) && isMap(value) ? merge(before, value) : value);
  }
  return Object.fromEntries(merged) as Whole;
}

function isMap(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
