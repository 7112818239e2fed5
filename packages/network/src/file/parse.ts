import { dirname } from "node:path";
import { parseWith, type Warning } from "@vspin/base";
import type { Network, Step } from "../types.ts";
import { parseCurrentSources } from "./currents.ts";
import { Place } from "./place.ts";
import { parsePopulations } from "./populations.ts";
import { parseProjections } from "./projections.ts";
import { parseRecorders } from "./recorders.ts";
import { FORMAT_VERSION, MOST_ITEMS, MOST_POPULATIONS, networkFile, step as stepSchema } from "./schema.ts";
import { Scope } from "./scope.ts";
import { stepOf } from "./steps.ts";

export interface Origin {
  /** What messages call the network: its file's path, as a rule. */
  source?: string;
  /** Where its relative paths start. By default, the folder of `source`. */
  directory?: string;
  /** From reading its file. */
  warnings?: Warning[];
}

/** PyNN's, which sPyNNaker keeps. */
const DEFAULT_TIMESTEP_MS = 0.1;

/** Checks a network in file form, fills in its defaults and reads the files that it names. */
export function parseNetwork(
  data: unknown,
  { source = "network", directory = dirname(source), warnings = [] }: Origin = {},
): Network {
  const root = new Place(source, directory, { warnings: [...warnings], files: [] });
  refuseNewer(data, root.at("format_version"));
  refuseLongLists(data, root);
  const file = parseWith(networkFile, data, source);
  const timestepMs = file.timestep_ms ?? DEFAULT_TIMESTEP_MS;
  const scope = new Scope(timestepMs, parsePopulations(file, timestepMs, root));
  const projections = parseProjections(file.projections ?? [], scope, root.at("projections"));
  return {
    title: file.title ?? "",
    timestepMs: scope.timestepMs,
    toolchain: file.toolchain,
    arithmetic: file.arithmetic,
    timeScaleFactor: file.time_scale_factor,
    settings: {
      spikesPerSecond: file.settings?.spikes_per_second ?? 30,
      ringBufferSigma: file.settings?.ring_buffer_sigma ?? 5,
      incomingSpikeBufferSize: file.settings?.incoming_spike_buffer_size ?? 256,
      dropLateSpikes: file.settings?.drop_late_spikes ?? false,
    },
    populations: scope.populations,
    projections,
    currentSources: parseCurrentSources(file.current_sources ?? [], scope, root.at("current_sources")),
    recorders: parseRecorders(file.record ?? [], scope, projections, root.at("record")),
    steps: (file.steps ?? []).map((step, index) => stepOf(step, scope, root.at("steps", index))),
    warnings: [...new Map(root.warnings.map((warning) => [warning.message, warning])).values()],
    files: root.files,
  };
}

/** The schema would check every item before it counted them. */
function refuseLongLists(data: unknown, root: Place): void {
  for (const [field, list] of Object.entries(typeof data === "object" ? (data ?? {}) : {})) {
    const most = field === "populations" ? MOST_POPULATIONS : MOST_ITEMS;
    if (Array.isArray(list) && list.length > most)
      throw root.at(field).error(`has ${list.length} entries, but must have at most ${most}.`);
  }
}

/** Checks one step in file form against a network. Any warnings are added to `warnings`. */
export function parseStep(
  network: Network,
  data: unknown,
  place: string,
  warnings: Network["warnings"] = [],
): Step {
  const scope = new Scope(network.timestepMs, network.populations);
  return stepOf(parseWith(stepSchema, data, place), scope, new Place(place, ".", { warnings, files: [] }));
}

/** Comes before the schema, which would only complain of the fields that it does not know. */
function refuseNewer(data: unknown, place: Place): void {
  const version = (data as { format_version?: unknown } | null | undefined)?.format_version;
  if (typeof version !== "number" || !(version > FORMAT_VERSION)) return;
  throw place.error(
    `is ${version}, but this vspin reads only up to version ${FORMAT_VERSION}. Upgrade vspin.`,
  );
}
