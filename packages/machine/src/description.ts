import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Arithmetic, InputError } from "@vspin/base";
import type { Position } from "./geometry.ts";
import type { CostTable, PowerTable } from "./types.ts";

type SnakeCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : Name;
type FileForm<Table> = { [Name in keyof Table as SnakeCase<Name>]: Table[Name] };

export interface ChipDescription {
  cores: number;
  monitors: number;
  system_cores: number;
  ethernet_system_cores: number;
  arithmetic: Arithmetic;
  clock_mhz: number;
  dtcm_bytes: number;
  sdram_bytes: number;
  routing_entries: number;
  /** The `qx.qy` of cores 1 to 4, 5 to 8 and so on, separated by spaces. */
  quads?: string;
}

/** How one chip of every board differs from the rest. */
interface ChipException extends Position {
  cores?: number;
  sdram_bytes?: number;
  routing_entries?: number;
  unwired_links?: number[];
}

/** A machine file with everything that it inherits filled in. */
export interface Description {
  name: string;
  layout: "triads" | "grid";
  width?: number;
  height?: number;
  wrap?: boolean;
  chip: ChipDescription;
  exceptions: ChipException[];
  down_chips?: string;
  down_cores?: string;
  down_links?: string;
  costs: FileForm<CostTable>;
  /** The file in `machines/costs` that has what toolchain 7's binaries cost on this chip. */
  measured_costs?: string;
  power: FileForm<PowerTable> | null;
  unknown: string[];
}

/** A machine file as written. */
export interface MachineFile extends Partial<Omit<Description, "chip" | "costs" | "power">> {
  extends?: string;
  chip?: Partial<ChipDescription>;
  costs?: Partial<Omit<Description["costs"], "neuron" | "operation">> &
    Partial<Record<"neuron" | "operation", object>>;
  power?: Partial<FileForm<PowerTable>> | null;
}

export const DEFAULT_MACHINE = "spinn5";
const POWER_FIGURES = ["board_watts", "run_watts", "core_watts", "waiting_share", "packet_joules"] as const;

/** The folder is three levels up in a checkout, and four in an installed package. */
export function machinesFolder(): string {
  let folder = fileURLToPath(import.meta.url);
  while (!existsSync(join(folder, "machines", `${DEFAULT_MACHINE}.json`))) {
    if (dirname(folder) === folder) throw new Error("The machines folder is missing. Install vspin again.");
    folder = dirname(folder);
  }
  return join(folder, "machines");
}

export function builtInMachines(): string[] {
  return readdirSync(machinesFolder())
    .filter((file) => file.endsWith(".json"))
    .map((file) => file.slice(0, -".json".length));
}

/** A test holds the built-in files to the schema, so that booting one need not load the validator. */
export function builtInDescription(name: string): Description {
  const file = JSON.parse(readFileSync(join(machinesFolder(), `${name}.json`), "utf8"));
  return file.extends === undefined ? file : extend(builtInDescription(file.extends), file, name);
}

/** Lays a file over the machine that it extends, dropping what its changes make untrue. */
export function extend(base: Description, file: MachineFile, place: string): Description {
  const chip = { ...base.chip, ...file.chip };
  const sameLayout = (file.layout ?? base.layout) === base.layout;
  const sameSize = (file.width ?? base.width) === base.width && (file.height ?? base.height) === base.height;
  const sameBoard = sameLayout && (base.layout === "triads" || sameSize);
  const sameChip = chip.cores === base.chip.cores && chip.clock_mhz === base.chip.clock_mhz;
  const givesOnlyRates = Object.keys(file.costs ?? {}).every((name) => name.endsWith("_per_s"));
  const inherited = base.exceptions.filter(
    ({ cores }) => cores === undefined || chip.cores === base.chip.cores,
  );
  return {
    ...base,
    ...(sameLayout ? {} : { width: undefined, height: undefined, wrap: undefined }),
    exceptions: sameBoard ? inherited : [],
    ...file,
    chip,
    // Measured costs would hide the file's own.
    measured_costs: file.measured_costs ?? (givesOnlyRates ? base.measured_costs : undefined),
    power: extendPower(sameBoard && sameChip ? base.power : null, file.power, place),
    costs: {
      ...base.costs,
      ...file.costs,
      neuron: { ...base.costs.neuron, ...file.costs?.neuron },
      operation: { ...base.costs.operation, ...file.costs?.operation },
    },
  };
}

function extendPower(
  base: Description["power"],
  given: MachineFile["power"],
  place: string,
): Description["power"] {
  if (!given) return given === null ? null : base;
  const power = {
    toolchain_board_watts: null,
    ...base,
    uncertainty: null,
    basis: "the machine file's own figures",
    ...given,
  };
  const missing = POWER_FIGURES.filter((name) => power[name] === undefined);
  if (missing.length === 0) return power as FileForm<PowerTable>;
  throw new InputError(
    `${place}: power`,
    `give ${missing.join(", ")} too: this hardware has none to inherit.`,
  );
}

/** The costs under toolchain 7: those that were measured, and for the rest the machine's own. */
export function measuredCosts({ costs, measured_costs: name }: Description): CostTable | undefined {
  if (name === undefined) return undefined;
  const measured = JSON.parse(readFileSync(join(machinesFolder(), "costs", `${name}.json`), "utf8"));
  return {
    ...inCamelCase<CostTable>({ ...costs, ...measured.costs }),
    neuron: { ...costs.neuron, ...measured.costs.neuron },
    operation: { ...costs.operation, ...measured.costs.operation },
    detail: inCamelCase(measured.detail),
  };
}

/** A table of the file under the names that the code uses. */
export function inCamelCase<Table>(table: FileForm<Table>): Table {
  const rename = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(table).map(([name, value]) => [rename(name), value])) as Table;
}
