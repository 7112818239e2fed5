import { createRequire } from "node:module";
import { ARITHMETICS, InputError, parseWith, unknownName } from "@vspin/base";
import { builtInDescription, builtInMachines, DEFAULT_MACHINE, type MachineFile } from "./description.ts";
import { LONGEST_SIDE } from "./geometry.ts";
import { LINKS_PER_CHIP } from "./router.ts";

const FORMAT_VERSION = 1;
const MOST_CORES = 256;

/** zod is slow to load and only a user's file needs it, so the schemas are built on demand. */
export function loadZod(): typeof import("zod") {
  return createRequire(import.meta.url)("zod");
}

/** The limits that both file formats share. */
export function schemaParts() {
  const z = loadZod();
  return {
    coordinate: z
      .int()
      .min(0)
      .max(LONGEST_SIDE - 1),
    side: z.int().min(1).max(LONGEST_SIDE),
    cores: z.int().min(1).max(MOST_CORES),
    reservedCores: z.int().min(0).max(MOST_CORES),
    bytes: z
      .int()
      .min(0)
      .max(2 ** 40),
    entries: z
      .int()
      .min(0)
      .max(2 ** 20),
    links: z
      .array(
        z
          .int()
          .min(0)
          .max(LINKS_PER_CHIP - 1),
      )
      .max(LINKS_PER_CHIP),
  };
}

function tableSchemas() {
  const z = loadZod();
  const cycles = z.number().min(0).max(1e9);
  const rate = z.number().min(1);
  const amount = z.number().min(0);
  const fields = <Field>(names: string[], field: Field) =>
    Object.fromEntries(names.map((name) => [name, field]));
  // The default machine's table is the list of what can have a cost.
  const { neuron, operation, ...others } = builtInDescription(DEFAULT_MACHINE).costs;
  const rates = Object.keys(others).filter((name) => name.endsWith("_per_s"));
  const costs = z.strictObject({
    ...fields(Object.keys(others), cycles),
    ...fields(rates, rate),
    neuron: z.strictObject(fields(Object.keys(neuron), cycles)).partial(),
    operation: z.strictObject(fields(Object.keys(operation), cycles)).partial(),
  });
  const power = z.strictObject({
    board_watts: amount,
    run_watts: amount,
    core_watts: amount,
    waiting_share: amount.max(1),
    packet_joules: amount,
    toolchain_board_watts: amount.nullable(),
    uncertainty: amount.nullable(),
    basis: z.string(),
  });
  return { costs: costs.partial(), power: power.partial() };
}

function fileSchema() {
  const z = loadZod();
  const { coordinate, side, cores, reservedCores, bytes, entries, links } = schemaParts();
  const { costs, power } = tableSchemas();
  const chip = z.strictObject({
    cores,
    monitors: reservedCores,
    system_cores: reservedCores,
    ethernet_system_cores: reservedCores,
    arithmetic: z.enum(ARITHMETICS),
    clock_mhz: z.number().min(0.001).max(1e6),
    dtcm_bytes: bytes,
    sdram_bytes: bytes,
    routing_entries: entries,
    quads: z.string(),
  });
  const exception = z.strictObject({
    x: coordinate,
    y: coordinate,
    cores: cores.optional(),
    sdram_bytes: bytes.optional(),
    routing_entries: entries.optional(),
    unwired_links: links.optional(),
  });
  const item = z.union([z.string(), z.array(z.union([z.int(), z.string()]))]);
  const downList = z.union([z.string(), z.array(item), z.null()], {
    // In YAML a bare 4,10 is read as a number with a decimal comma.
    error: 'write the items in quotes, as in "3,4:5,5", or as lists, as in [[3, 4], [5, 5]].',
  });
  const file = z.strictObject({
    $schema: z.string(),
    format_version: z.literal(FORMAT_VERSION),
    name: z.string().min(1).max(100),
    description: z.string(),
    extends: z
      .string()
      .describe("The built-in machine that supplies all that is left out; spinn5 by default"),
    layout: z.enum(["triads", "grid"]).describe("48-chip boards, or one rectangular board"),
    width: side,
    height: side,
    wrap: z.boolean().describe("Whether the machine is a torus"),
    chip: chip.partial(),
    exceptions: z
      .array(exception)
      .max(LONGEST_SIDE ** 2)
      .describe("Chips that differ, on every board"),
    down_chips: downList.describe("x,y:x,y or a list of [x, y]"),
    down_cores: downList.describe("x,y,core:x,y,first-last or a list of [x, y, core]"),
    down_links: downList.describe("x,y,link:x,y,link or a list of [x, y, link]"),
    costs: costs.describe("In clock cycles, unless a name says otherwise"),
    measured_costs: z
      .literal("spinnaker1")
      .describe(
        "What toolchain 7 uses in place of costs. A file that gives cycle costs of its own does not inherit it",
      ),
    power: power.nullable(),
    unknown: z.array(z.string()).describe("Figures that are not known, for vspin boot to mention"),
    sources: z.record(z.string(), z.string()).describe("Where each figure comes from"),
  });
  return file.partial().meta({ title: "vspin machine" });
}

/** The JSON Schema of a machine file, for editors. */
export function machineJsonSchema(): object {
  return loadZod().toJSONSchema(fileSchema());
}

export function parseMachineFile(data: unknown, place: string): MachineFile {
  const version = (data as { format_version?: unknown } | null)?.format_version;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    const problem = `this is format ${version}, from a newer vspin; this one reads ${FORMAT_VERSION}. Update vspin.`;
    throw new InputError(`${place}: format_version`, problem);
  }
  const { down_chips, down_cores, down_links, ...file } = parseWith(fileSchema(), data, place);
  if (file.extends !== undefined && !builtInMachines().includes(file.extends)) {
    throw new InputError(`${place}: extends`, unknownName("machine", file.extends, builtInMachines()));
  }
  const asText = (list: typeof down_chips) => (Array.isArray(list) ? list.join(":") : (list ?? undefined));
  return {
    ...file,
    down_chips: asText(down_chips),
    down_cores: asText(down_cores),
    down_links: asText(down_links),
  };
}
