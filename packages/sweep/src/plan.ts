import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { InputError, readText, type Warning } from "@vspin/base";
import { bootMachine, readConfig } from "@vspin/machine";
import { VERSION } from "@vspin/simulator";
import { allColumns, networkColumns, parameterColumn } from "./columns.ts";
import { isUsersError } from "./job.ts";
import { networkText, openNetwork } from "./networks.ts";
import { expandPoints } from "./points.ts";
import { sweepTag } from "./table.ts";
import type { JobOptions, Row, Sweep } from "./types.ts";

/** Networks are kept from planning until they run while they fit in this; the rest are built again. */
const MOST_KEPT_CHARACTERS = 2 ** 27;

interface PlannedPoint {
  /** Its cells in the parameter columns. */
  cells: Row;
  /** Hashes all but the seed that decides its runs: the network as built, the options and the release. */
  inputs: string;
  /** The codes of the warnings from building it. */
  warnings: string[];
  /** Why it could not be built, or how to get its network file. */
  network: { error: Error } | { text(): Promise<string> };
}

/** Runs are numbered from 1, point by point, with the seeds in order. */
export interface Plan {
  tag: string;
  columns: string[];
  points: PlannedPoint[];
  firstSeed: number;
  seeds: number;
  options: JobOptions;
  warnings: Warning[];
}

/** Builds every point's network, so that a mistake that they all share is found before any run. */
export async function planSweep(sweep: Sweep, firstSeed: number): Promise<Plan> {
  const { seeds = 1, options = {} } = sweep;
  if (firstSeed + seeds > 2 ** 32) {
    throw new InputError("--seeds", `the last seed would pass ${2 ** 32 - 1}. Use a lower --seed.`);
  }
  const { names, points } = expandPoints(sweep);
  const setting = settingOf(options);
  const make = await openNetwork(sweep.network);
  const columns = new Set<string>();
  const planned: PlannedPoint[] = [];
  let room = MOST_KEPT_CHARACTERS;
  for (const point of points) {
    const cells = Object.fromEntries(names.map((name) => [parameterColumn(name), point[name] ?? null]));
    const build = () => make({ ...sweep.fixed, ...point });
    try {
      const built = await build();
      const text = networkText(built);
      room -= text.length;
      const kept = room > 0 ? text : undefined;
      for (const column of networkColumns(built, options.weights ?? false)) columns.add(column);
      const network = { text: async () => kept ?? networkText(await build()) };
      const warnings = built.warnings.map(({ code }) => code);
      planned.push({ cells, inputs: `n${digest([setting, text])}`, warnings, network });
    } catch (error) {
      if (!isUsersError(error)) throw error;
      planned.push({ cells, inputs: `n${digest([setting])}`, warnings: [], network: { error } });
    }
  }
  const [{ network: first }] = planned;
  if ("error" in first && columns.size === 0) throw first.error;
  const runs = planned.map(({ cells, inputs }) => JSON.stringify([cells, inputs]));
  return {
    tag: sweepTag(planned.length * seeds, firstSeed, digest(runs)),
    columns: allColumns(names.map(parameterColumn), columns),
    points: planned,
    firstSeed,
    seeds,
    options,
    warnings: sameNetworks(planned),
  };
}

export function describePoint(cells: Row): string {
  return Object.entries(cells)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

function digest(texts: string[]): string {
  const hash = createHash("sha256");
  for (const text of texts) hash.update(text).update("\0");
  return hash.digest("hex").slice(0, 12);
}

/** Files count by their content, so a sweep can move to another folder or host. Bad ones are refused here. */
function settingOf({ machine, config = [], backend: _changesNoResult, ...rest }: JobOptions): string {
  readConfig(config);
  if (machine !== undefined) bootMachine({ machine });
  const content = machine !== undefined && existsSync(machine) ? readText(machine) : machine;
  const others = Object.entries(rest).filter(([, value]) => value !== undefined);
  return JSON.stringify([VERSION, content, config.map((path) => readText(path)), others.sort()]);
}

function sameNetworks(points: PlannedPoint[]): Warning[] {
  const seen = new Map<string, Row>();
  for (const { inputs, cells } of points.filter(({ network }) => "text" in network)) {
    const earlier = seen.get(inputs);
    seen.set(inputs, cells);
    if (earlier === undefined) continue;
    const pair = `${describePoint(earlier)} and ${describePoint(cells)} build the same network`;
    return [
      { code: "points_identical", message: `${pair}. Check that nothing else overrides what is varied.` },
    ];
  }
  return [];
}
