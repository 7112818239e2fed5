import { InputError, nearestName, type Warning } from "@vspin/base";
import {
  amount,
  asWritten,
  machineOfVersion,
  machinePath,
  type Option,
  truth,
  whole,
} from "./config-values.ts";
import { LONGEST_SIDE } from "./geometry.ts";
import { type IniOption, readIni } from "./ini.ts";
import type { Config, MachineOptions } from "./types.ts";

/** Every option that has an effect here, by section, with the reader of its value. */
const OPTIONS = {
  Machine: {
    version: machineOfVersion,
    json_path: machinePath,
    width: whole(1, LONGEST_SIDE),
    height: whole(1, LONGEST_SIDE),
    down_chips: asWritten,
    down_cores: asWritten,
    down_links: asWritten,
    max_sdram_allowed_per_chip: whole(0, 2 ** 40),
    max_machine_core: whole(1, 256),
    time_scale_factor: whole(1, 1e6),
  },
  Simulation: {
    spikes_per_second: amount,
    ring_buffer_sigma: amount,
    incoming_spike_buffer_size: whole(1, 2 ** 20),
    drop_late_spikes: truth,
  },
};

/** Options that would change a real board's results, with the default that always applies here. */
const FIXED = new Map([
  ["ncolourbits", "4"],
  ["enablereinjection", "true"],
  ["enableadvancedmonitorsupport", "true"],
]);

/** Options of earlier toolchains that changed the machine, with what to do instead. */
const RETIRED = new Map([
  [
    "corelimit",
    "this old limit on cores is not applied. Leave cores out with max_machine_core or down_cores.",
  ],
  ["numberofboards", "give width and height, or --boards."],
  ["requireswraparounds", "a machine's size decides whether it wraps around."],
]);

/** Without a version, these sizes pick the only board that has them. Any other is made of 48-chip boards. */
const MACHINE_OF_SIZE = new Map([
  ["2 x 2", "spinn3"],
  ["1 x 1", "spinnaker2-chip"],
]);

type Readers = typeof OPTIONS.Machine & typeof OPTIONS.Simulation;
type Values = { [Name in keyof Readers]?: ReturnType<Readers[Name]> };

/**
 * Reads sPyNNaker configuration files; later ones override earlier ones. The address of a machine or server is never
 * contacted, and like every option about the host, such as reports and logging, it is passed over.
 */
export function readConfig(paths: readonly string[]): Config {
  const warnings: Warning[] = [];
  const values: Values = Object.assign({}, ...paths.map((path) => readValues(path, warnings)));
  const { width, height } = values;
  if ((width === undefined) !== (height === undefined)) {
    throw new InputError(`${paths.join(", ")}: [Machine]`, "give both width and height, or neither.");
  }
  return {
    machine: defined({
      machine: values.json_path ?? values.version ?? MACHINE_OF_SIZE.get(`${width} x ${height}`),
      size: width && height && !values.json_path ? { width, height } : undefined,
      downChips: values.down_chips?.value,
      downCores: values.down_cores?.value,
      downLinks: values.down_links?.value,
      downPlaces: {
        chips: values.down_chips?.place,
        cores: values.down_cores?.place,
        links: values.down_links?.place,
      },
      maxSdramBytes: values.max_sdram_allowed_per_chip,
      maxCores: values.max_machine_core,
    }),
    timeScaleFactor: values.time_scale_factor,
    settings: defined({
      spikesPerSecond: values.spikes_per_second,
      ringBufferSigma: values.ring_buffer_sigma,
      incomingSpikeBufferSize: values.incoming_spike_buffer_size,
      dropLateSpikes: values.drop_late_spikes,
    }),
    warnings,
  };
}

/** The options given, and the configured ones for the rest. Naming a machine or boards drops a configured size. */
export function withConfig(given: MachineOptions, configured: MachineOptions): MachineOptions {
  const resized = given.boards !== undefined || (given.machine ?? configured.machine) !== configured.machine;
  const { chips, cores, links } = configured.downPlaces ?? {};
  const downPlaces = {
    chips: given.downChips === undefined ? chips : undefined,
    cores: given.downCores === undefined ? cores : undefined,
    links: given.downLinks === undefined ? links : undefined,
  };
  return { ...configured, ...(resized && { size: undefined }), downPlaces, ...defined(given) };
}

function defined<Fields extends object>(fields: Fields): Partial<Fields> {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined),
  ) as Partial<Fields>;
}

/** As in the toolchain, `machineName` is `machine_name`. */
function folded(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

function readValues(path: string, warnings: Warning[]): Values {
  const known = Object.entries(OPTIONS).flatMap(([section, readers]) =>
    Object.entries<(option: Option) => unknown>(readers).map(([name, read]) => ({ section, name, read })),
  );
  const values: Record<string, unknown> = {};
  for (const option of readIni(path)) {
    const name = folded(option.name);
    const found = known.find((candidate) => folded(candidate.name) === name);
    const place = `${option.place}: ${option.name}`;
    if (!found || folded(found.section) !== folded(option.section)) {
      const problem = found ? `it belongs under [${found.section}].` : whyIgnored(option, known);
      if (problem)
        warnings.push({ code: "config_option_ignored", message: `${place} has no effect: ${problem}` });
      continue;
    }
    if (found.name in values) throw new InputError(place, "this is given twice. Remove one.");
    const value = option.value.replace(/^(["'])(.*)\1$/s, "$2");
    values[found.name] = /^(none)?$/i.test(value) ? undefined : found.read({ ...option, value, place, path });
  }
  return values;
}

function whyIgnored({ section, name, value }: IniOption, known: { section: string; name: string }[]) {
  if (/^(machine|simulation)timestep$/.test(folded(name)) && !/^(1000|none)$/i.test(value)) {
    return "the network sets its own time step.";
  }
  const retired = RETIRED.get(folded(name));
  if (retired) return /^(none)?$/i.test(value) ? undefined : retired;
  const fixed = FIXED.get(folded(name));
  if (fixed) return fixed === value.toLowerCase() ? undefined : `vspin always takes it as ${fixed}.`;
  const candidates = known.filter((option) => folded(option.section) === folded(section));
  const nearest = nearestName(
    name,
    candidates.map((option) => option.name),
  );
  // Two of the toolchain's own options only look like misspellings.
  return nearest && !/^(versions|machinename)$/.test(folded(name)) ? `did you mean ${nearest}?` : undefined;
}
