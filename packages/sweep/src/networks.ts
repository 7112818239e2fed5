import { existsSync } from "node:fs";
import { extname } from "node:path";
import { InputError, readData, unknownName, type Warning } from "@vspin/base";
import {
  buildNetwork,
  importNetworkModule,
  isNetworkModule,
  loadNetwork,
  type Network,
  type NetworkSource,
  networkToFile,
  parseNetwork,
} from "@vspin/network";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { withField } from "./fields.ts";
import type { Point } from "./types.ts";

export type NetworkMaker = (point: Point) => Promise<Network>;

/**
 * Opens a network once, for many points. In a data file every name is a field. In a built-in network or a
 * module, a name with a dot is a field of what it builds, such as `network.toolchain`; any other is a parameter.
 */
export async function openNetwork(name: string): Promise<NetworkMaker> {
  const origin = { source: name };
  const builtIn = BUILT_IN_NETWORKS.get(name);
  if (!builtIn && !isNetworkModule(name)) {
    await checkDataFile(name);
    const warnings: Warning[] = [];
    const data = readData(name, warnings);
    return async (point) => parseNetwork(withFields(data, Object.entries(point)), { ...origin, warnings });
  }
  const source: NetworkSource = (await (builtIn?.load() ?? importNetworkModule(name))).default;
  return async (point) => {
    const entries = Object.entries(point);
    const fields = entries.filter(([key]) => key.includes("."));
    const parameters = Object.fromEntries(entries.filter(([key]) => !key.includes(".")));
    const built = await buildNetwork(source, parameters, origin).catch((error) => {
      throw withoutFlag(error, name);
    });
    if (fields.length === 0) return built;
    const edited = parseNetwork(withFields(networkToFile(built), fields), origin);
    return { ...edited, warnings: [...built.warnings, ...edited.warnings] };
  };
}

/** Networks blame `--set` for a bad parameter, which here may as well come from `--vary` or `--points`. */
function withoutFlag(error: unknown, network: string): unknown {
  if (!(error instanceof InputError) || !error.place.startsWith("--set")) return error;
  return new InputError(error.place.slice("--set".length).trim() || network, error.problem);
}

async function checkDataFile(name: string): Promise<void> {
  if (extname(name) === "" && !existsSync(name)) {
    throw new InputError(name, unknownName("network", name, BUILT_IN_NETWORKS.keys()));
  }
  // Says what to do with a Python script.
  if (extname(name) === ".py") await loadNetwork(name);
}

function withFields(file: unknown, fields: [string, unknown][]): unknown {
  return fields.reduce(
    (edited, [path, value]) => withField(edited, path.replace(/^network\./, ""), value),
    file,
  );
}

/** A network's file form as JSON, with the content of its files inline. */
export function networkText(network: Network): string {
  return toJson(networkToFile(network));
}

/** `JSON.stringify` would write typed arrays as objects and lose Infinity, which reads back from 1e999. */
function toJson(value: unknown): string {
  if (value === Number.POSITIVE_INFINITY || value === Number.NEGATIVE_INFINITY)
    return `${Math.sign(value)}e999`;
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as unknown[], toJson).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${toJson(field)}`).join(",")}}`;
}
