import { InputError, unknownName } from "@vspin/base";

export type Given = Record<string, unknown>;

export interface Parameter<Value> {
  fallback: Value;
  /** What may be given, as the end of the sentence "Give ...". */
  allowed: string;
  accepts(value: unknown): boolean;
}

export type Declared = Record<string, Parameter<number | boolean | string>>;
export type ValuesOf<D extends Declared> = { [Name in keyof D]: D[Name]["fallback"] };

export function numberIn(least: number, most: number, fallback: number): Parameter<number> {
  const accepts = (value: unknown) => typeof value === "number" && value >= least && value <= most;
  return { fallback, allowed: `a number from ${least} to ${Math.floor(most * 1e4) / 1e4}`, accepts };
}

export function wholeIn(least: number, most: number, fallback: number): Parameter<number> {
  const accepts = (value: unknown) =>
    Number.isInteger(value) && numberIn(least, most, fallback).accepts(value);
  return { fallback, allowed: `a whole number from ${least} to ${most}`, accepts };
}

/** The first choice is the default. */
export function oneOf<const Choice extends string | number | boolean>(
  ...choices: Choice[]
): Parameter<Choice> {
  const accepts = (value: unknown) => choices.includes(value as Choice);
  return { fallback: choices[0], allowed: choices.join(" or "), accepts };
}

/** Empty when it is not given. */
export function pathOf(what: string): Parameter<string> {
  return { fallback: "", allowed: `the path of ${what}`, accepts: (value) => typeof value === "string" };
}

/** The given values, checked, over the defaults. */
export function readParameters<D extends Declared>(given: Given, declared: D): ValuesOf<D> {
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(declared, name)) {
      throw new InputError("--set", unknownName("parameter", name, Object.keys(declared)));
    }
    if (!declared[name].accepts(value)) {
      throw new InputError(`--set ${name}`, `got ${JSON.stringify(value)}. Give ${declared[name].allowed}.`);
    }
  }
  const values = Object.entries(declared).map(([name, { fallback }]) => [name, given[name] ?? fallback]);
  return Object.fromEntries(values);
}
