import { z } from "zod";

const MOST_NAMES = 200;
const MOST_EQUATIONS = 500;
const MOST_RECEPTORS = 16;
const LONGEST_TABLE = 16384;
const MOST_SUBSTEPS = 100;

const name = z
  .string()
  .max(64)
  .regex(/^[A-Za-z$][\w$]*$/, "a name starts with a letter and holds letters, digits and _.");
const expression = z.union([z.string(), z.number()]);
const equations = z.array(z.string()).max(MOST_EQUATIONS);
const rounding = z.enum(["floor", "nearest"]);

function named<Value extends z.ZodType>(value: Value, key: z.ZodString = name, most = MOST_NAMES) {
  return z
    .record(key, value, {
      error: (issue) => (issue.code === "invalid_key" ? issue.issues[0].message : undefined),
    })
    .refine((all) => Object.keys(all).length <= most, `at most ${most} are allowed.`);
}

const table = z.union([
  z.array(z.number()).min(2).max(LONGEST_TABLE),
  z.strictObject({ size: z.int().min(2).max(LONGEST_TABLE), entry: expression }),
]);

/** What a component may say differently under toolchain 4, or on a core of toolchain 7. */
const behaviour = {
  constants: named(expression),
  derivatives: equations,
  step: equations,
  on_spike: equations,
  quirks: z.array(z.strictObject({ when: expression, message: z.string() })).max(MOST_NAMES),
};

const declarations = {
  extends: z.string(),
  parameters: named(
    z.union([z.number(), z.strictObject({ excitatory: z.number(), inhibitory: z.number() })]),
  ),
  state: named(expression),
  functions: named(expression, z.string().max(200)),
  tables: named(table, name, 32),
  formats: named(z.enum(["s16.15", "u0.32", "integer"])),
  units: named(z.string().max(32)),
  typical: named(z.tuple([z.number(), z.number()])),
  requires: z.array(z.strictObject({ that: expression, message: z.string() })).max(MOST_NAMES),
  method: z.enum(["euler", "midpoint", "rk4", "exponential_euler"]),
  substeps: z.int().min(1).max(MOST_SUBSTEPS),
  rounding,
};

function component<Own extends z.ZodRawShape, Fixed extends z.ZodRawShape>(own: Own, fixed: Fixed) {
  const variant = z.strictObject({ ...behaviour, ...own }).partial();
  return z
    .strictObject({ ...declarations, ...fixed, ...behaviour, ...own, toolchain_4: variant, on_core: variant })
    .partial();
}

const COMPONENT_SCHEMAS = {
  membrane: component(
    {},
    { compartments: named(name, name, 8), refractory: expression, sample: z.enum(["before", "after"]) },
  ),
  input_type: component({ current: expression }, { weight_gain: z.literal([1, 1024]) }),
  synapse_shape: component({ on_input: equations, value: expression }, {}),
  threshold: component({ spike: expression }, {}),
  additional_input: component({ current: expression }, {}),
};

export type Role = keyof typeof COMPONENT_SCHEMAS;

/** One of a cell's five components, as a network file holds it. */
export type ComponentDefinition<R extends Role> = z.infer<(typeof COMPONENT_SCHEMAS)[R]>;

/** What only a built-in membrane can say. A membrane that extends it inherits that. */
export interface MembraneTraits {
  /** Its update alone fills a core, so that its cost and not memory limits the neurons per core. */
  costly?: boolean;
}

/** A component in any role. */
export type Component = ComponentDefinition<"membrane"> &
  MembraneTraits &
  ComponentDefinition<"input_type"> &
  ComponentDefinition<"synapse_shape"> &
  ComponentDefinition<"threshold">;

function nameOr<Schema extends z.ZodType>(schema: Schema) {
  return z.union([z.string(), schema]);
}

const receptor = z
  .strictObject({
    kind: z.enum(["excitatory", "inhibitory"]),
    compartment: name,
    synapse_shape: nameOr(COMPONENT_SCHEMAS.synapse_shape),
    input_type: nameOr(COMPONENT_SCHEMAS.input_type),
  })
  .partial();

/** A user's cell in file form. */
export const cellSchema = z
  .strictObject({
    name: z.string().min(1).max(100),
    extends: z.string(),
    parameters: named(z.number()),
    rounding,
    membrane: nameOr(COMPONENT_SCHEMAS.membrane),
    input_type: nameOr(COMPONENT_SCHEMAS.input_type),
    synapse_shape: nameOr(COMPONENT_SCHEMAS.synapse_shape),
    threshold: nameOr(COMPONENT_SCHEMAS.threshold),
    additional_input: nameOr(COMPONENT_SCHEMAS.additional_input),
    receptors: named(receptor, name, MOST_RECEPTORS),
  })
  .partial();

/** A cell as a network file holds it in `cell_type`. */
export type CellDefinition = z.infer<typeof cellSchema>;
