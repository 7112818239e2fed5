import {
  type Arithmetic,
  InputError,
  parseWith,
  placeOf,
  type ToolchainVersion,
  unknownName,
} from "@vspin/base";
import { assemble } from "./assemble.ts";
import { builtInName, compose } from "./compose.ts";
import { type CellDefinition, cellSchema } from "./definition.ts";
import { BUILT_IN_CELLS } from "./library/index.ts";
import type { CellModel, CellProgram } from "./types.ts";

/** Checks a cell: a built-in's name, or a definition in file form. `place` is where the user wrote it. */
export function cellModel(definition: unknown, place: string): CellModel {
  const own: CellDefinition =
    typeof definition === "string"
      ? { extends: builtInName(definition, place) }
      : parseWith(cellSchema, definition, place);
  // The schema would drop this name without a word.
  if (JSON.stringify(definition).includes('"__proto__":')) {
    throw new InputError(place, "__proto__ cannot be a name: a name starts with a letter.");
  }
  const baseName = builtInName(own.extends ?? "IF_curr_exp", placeOf(place, "extends"));
  const base = BUILT_IN_CELLS[baseName];
  const composition = compose(own, base, place);
  const { program, defaults, recordable } = assemble(composition, 7);

  const inherited = Object.entries(base.parameters ?? {}).filter(([name]) => Object.hasOwn(defaults, name));
  for (const [name, value] of [...inherited, ...Object.entries(own.parameters ?? {})]) {
    if (!Object.hasOwn(defaults, name)) {
      throw new InputError(
        placeOf(place, "parameters", name),
        unknownName("parameter", name, Object.keys(defaults)),
      );
    }
    defaults[name] = value;
  }
  const edited = Object.keys(own).some((field) => !["name", "extends", "parameters"].includes(field));
  const { receptors, compartments } = composition;
  return {
    name: own.name ?? (edited ? "custom" : baseName),
    parameters: defaults,
    stateNames: program.state.map(({ name }) => name),
    receptors: receptors.map(({ name }) => name),
    receptorKinds: receptors.map(({ kind }) => kind),
    recordable,
    compartments: compartments.map(([name]) => name),
    weightGain: Math.max(...receptors.map(({ input }) => input.component.weight_gain ?? 1)),
    builtIn: edited ? undefined : baseName,
    costly: composition.membrane.component.costly ?? false,
    programs: {
      7: program,
      4: assemble(composition, 4).program,
      core: assemble(composition, "core").program,
    },
  };
}

/** The equations that hold under a toolchain, in a number format. */
export function programOf(plan: {
  model: CellModel;
  toolchain: ToolchainVersion;
  arithmetic: Arithmetic;
}): CellProgram {
  return plan.model.programs[plan.toolchain === 7 && plan.arithmetic === "s16.15" ? "core" : plan.toolchain];
}
