import type { CellDefinition, ComponentDefinition, Role } from "./definition.ts";

const FILE_KEYS = {
  onSpike: "on_spike",
  onInput: "on_input",
  weightGain: "weight_gain",
  toolchain4: "toolchain_4",
  onCore: "on_core",
  inputType: "input_type",
  synapseShape: "synapse_shape",
  additionalInput: "additional_input",
} as const;

type CamelKey<Key> = {
  [Camel in keyof typeof FILE_KEYS]: (typeof FILE_KEYS)[Camel] extends Key ? Camel : never;
}[keyof typeof FILE_KEYS];

type Camel<File> = {
  [Key in keyof File as [CamelKey<Key>] extends [never] ? Key : CamelKey<Key>]: Key extends
    | "toolchain_4"
    | "on_core"
    ? Camel<File[Key]>
    : Key extends "receptors"
      ? Record<string, Camel<NonNullable<CellDefinition["receptors"]>[string]>>
      : File[Key];
};

/** A component as TypeScript writes it: the file's fields in camel case. */
export type ComponentOptions<R extends Role> = Camel<ComponentDefinition<R>>;
/** A cell as TypeScript writes it: the file's fields in camel case. */
export type CellOptions = Camel<CellDefinition>;

function fileForm<File>(options: object): File {
  const entries = Object.entries(options).map(([key, value]) => [
    Object.hasOwn(FILE_KEYS, key) ? FILE_KEYS[key as keyof typeof FILE_KEYS] : key,
    (key === "toolchain4" || key === "onCore") && value !== undefined ? fileForm(value) : value,
  ]);
  return Object.fromEntries(entries);
}

/** How the voltage follows the `current`, and what a spike does to it. */
export function membrane(options: ComponentOptions<"membrane">): ComponentDefinition<"membrane"> {
  return fileForm(options);
}

/** How a synapse's `value` becomes a current. */
export function inputType(options: ComponentOptions<"input_type">): ComponentDefinition<"input_type"> {
  return fileForm(options);
}

/** What an arriving `weight` does to a synapse, and how that fades. */
export function synapseShape(
  options: ComponentOptions<"synapse_shape">,
): ComponentDefinition<"synapse_shape"> {
  return fileForm(options);
}

/** When the cell fires. */
export function threshold(options: ComponentOptions<"threshold">): ComponentDefinition<"threshold"> {
  return fileForm(options);
}

/** A current of the cell's own, such as adaptation. */
export function additionalInput(
  options: ComponentOptions<"additional_input">,
): ComponentDefinition<"additional_input"> {
  return fileForm(options);
}

/** A cell made of components, to give a population as its type. It is checked when the network is built. */
export function cellType(options: CellOptions): CellDefinition {
  const definition = fileForm<CellDefinition>(options);
  if (options.receptors === undefined) return definition;
  const receptors = Object.entries(options.receptors).map(([name, receptor]) => [name, fileForm(receptor)]);
  return { ...definition, receptors: Object.fromEntries(receptors) };
}
