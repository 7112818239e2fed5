import type { Receptor } from "./compose.ts";
import type { Component } from "./definition.ts";
import type { Source } from "./equations/expression.ts";
import type { Scope } from "./scope.ts";
import type { Format, Rounding } from "./types.ts";

/** A component in its place in one cell, under one toolchain. */
export interface Unit {
  component: Component;
  /** The constants that the core derives, if it does, and the faults in them. */
  onCore: Required<Pick<Component, "constants" | "quirks">>;
  place: string;
  scope: Scope;
  rounding: Rounding;
  /** The receptor that this copy of a synapse shape or input type serves. */
  receptor?: Receptor;
  /** The format of its state, unless it declares another. */
  stateFormat: Format;
}

/** PyNN's endings for parameters and for state: `tau_syn_E`, but `isyn_exc`. */
const ENDINGS = new Map([
  ["excitatory", ["E", "exc"]],
  ["excitatory2", ["E2", "exc2"]],
  ["inhibitory", ["I", "inh"]],
]);

/** A name as the whole cell knows it: a receptor's names end in its tag, or have it in place of `$`. */
export function uniqueName({ receptor }: Unit, name: string, isParameter = false): string {
  if (receptor === undefined) return name;
  const tag = ENDINGS.get(receptor.name)?.[isParameter ? 0 : 1] ?? receptor.name;
  return name.includes("$") ? name.split("$").join(tag) : `${name}_${tag}`;
}

export function sourceOf(unit: Unit, field: string, text: string | number): Source {
  return { text: String(text), place: `${unit.place}.${field}` };
}

export function declaredFormat({ component: { formats = {} } }: Unit, name: string): Format | undefined {
  return Object.hasOwn(formats, name) ? formats[name] : undefined;
}
