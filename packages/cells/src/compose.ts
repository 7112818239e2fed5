import { InputError, placeOf, unknownName } from "@vspin/base";
import type { CellDefinition, Component, Role } from "./definition.ts";
import { ALIASES, BUILT_IN_CELLS, COMPONENTS, DEFAULT_CELL } from "./library/index.ts";

/** A component with what it extends filled in, and where the user named it. */
export interface Part {
  component: Component;
  place: string;
}

export interface Receptor {
  name: string;
  kind: "excitatory" | "inhibitory";
  compartment: string;
  shape: Part;
  input: Part;
}

/** A cell with every default and named component filled in. */
export interface Composition {
  membrane: Part;
  threshold: Part;
  additional: Part;
  receptors: Receptor[];
  /** Each compartment with the state variable that is its voltage. */
  compartments: [name: string, voltage: string][];
  rounding?: "floor" | "nearest";
}

/** A built-in cell's own name, given any of its spellings. */
export function builtInName(name: string, place: string): string {
  if (Object.hasOwn(BUILT_IN_CELLS, name)) return name;
  if (Object.hasOwn(ALIASES, name)) return ALIASES[name];
  throw new InputError(place, unknownName("cell type", name, Object.keys(BUILT_IN_CELLS)));
}

export function compose(own: CellDefinition, base: CellDefinition, place: string): Composition {
  const given = Object.entries(own).filter(([, value]) => value !== undefined);
  const cell = { ...DEFAULT_CELL, ...base, ...Object.fromEntries(given) } as Required<CellDefinition>;
  const part = (role: Role) => partOf(role, cell[role], placeOf(place, role));
  const membrane = part("membrane");
  const compartments = Object.entries(membrane.component.compartments ?? { soma: "v" });
  if (compartments.length === 0) throw new InputError(`${membrane.place}.compartments`, "name at least one.");
  const names = compartments.map(([name]) => name);

  const receptors = Object.entries(cell.receptors).map(([name, receptor]): Receptor => {
    const at = placeOf(place, "receptors", name);
    const { compartment = names[0], synapse_shape, input_type } = receptor;
    if (!names.includes(compartment)) {
      throw new InputError(`${at}.compartment`, unknownName("compartment", compartment, names));
    }
    return {
      name,
      kind: receptor.kind ?? impliedKind(name, at),
      compartment,
      shape: synapse_shape
        ? partOf("synapse_shape", synapse_shape, `${at}.synapse_shape`)
        : part("synapse_shape"),
      input: input_type ? partOf("input_type", input_type, `${at}.input_type`) : part("input_type"),
    };
  });
  if (receptors.length === 0) throw new InputError(placeOf(place, "receptors"), "name at least one.");
  const [threshold, additional] = [part("threshold"), part("additional_input")];
  return { membrane, threshold, additional, receptors, compartments, rounding: cell.rounding };
}

function impliedKind(name: string, place: string): Receptor["kind"] {
  if (name.startsWith("exc")) return "excitatory";
  if (name.startsWith("inh")) return "inhibitory";
  throw new InputError(place, 'say which kind it is: add kind "excitatory" or "inhibitory".');
}

function partOf(role: Role, given: string | Component, place: string): Part {
  const own = typeof given === "string" ? { extends: given } : given;
  if (own.extends === undefined) return { component: own, place };
  if (!Object.hasOwn(COMPONENTS[role], own.extends)) {
    const problem = unknownName(role.replace("_", " "), own.extends, Object.keys(COMPONENTS[role]));
    throw new InputError(typeof given === "string" ? place : `${place}.extends`, problem);
  }
  const base: Component = COMPONENTS[role][own.extends];
  // What the user replaces is replaced under every toolchain.
  const kept = Object.entries(base.toolchain_4 ?? {}).filter(([field]) => !Object.hasOwn(own, field));
  const component = overlay({ ...base, toolchain_4: Object.fromEntries(kept) }, own);
  return { component: { ...component, on_core: overlay(keptOnCore(base, own), own.on_core ?? {}) }, place };
}

/** The core's constants build on each other, so they go together, with their faults, if the user replaces one. */
function keptOnCore({ on_core = {} }: Component, own: Component): Component {
  const isReplaced = Object.keys(own.constants ?? {}).some((name) =>
    Object.hasOwn(on_core.constants ?? {}, name),
  );
  const kept = Object.entries(on_core).filter(([field]) =>
    field === "constants" || field === "quirks" ? !isReplaced : !Object.hasOwn(own, field),
  );
  return Object.fromEntries(kept);
}

/** `base` with the fields of `own`: tables of names are merged, and all else is replaced. */
export function overlay(base: Component, own: Component): Component {
  const merged: Record<string, unknown> = { ...base };
  for (const [field, value] of Object.entries(own)) {
    if (value === undefined) continue;
    const isRecord = typeof value === "object" && !Array.isArray(value);
    merged[field] = isRecord ? { ...(merged[field] as object), ...value } : value;
  }
  return merged;
}
