import { ConnectionList, readConnectionList } from "../lists/connection-list.ts";
import type { Connector, NeuronPopulation, Population } from "../types.ts";
import { parseConvolution, parseKernel, parsePoolDense } from "./grids.ts";
import type { Place } from "./place.ts";
import type { FileConnector } from "./schema.ts";

type FileList = Extract<FileConnector, { type: "FromListConnector" }>;
type FileCounted = Extract<FileConnector, { n: number }>;

/** One projection's synapses are counted in 32 bits. */
const MOST_COUNTED = 2 ** 32 - 1;

export function parseConnector(
  given: FileConnector,
  pre: Population,
  post: NeuronPopulation,
  place: Place,
): Connector {
  switch (given.type) {
    case "ConvolutionConnector":
      return parseConvolution(given, pre, post, place);
    case "PoolDenseConnector":
      return parsePoolDense(given, pre, post, place);
    case "KernelConnector":
      return parseKernel(given, pre, post, place);
    case "OneToOneConnector":
      return given;
    case "AllToAllConnector":
      return { type: given.type, allowSelfConnections: given.allow_self_connections ?? true };
    case "FixedProbabilityConnector":
      return {
        type: given.type,
        pConnect: given.p_connect,
        allowSelfConnections: given.allow_self_connections ?? true,
      };
    case "FromFileConnector":
      return readConnectionList(place.locate(given.file), given, pre, post, place);
    case "FromListConnector":
      return given.pre || given.post
        ? fromColumns(given, pre, post, place)
        : fromRows(given, pre, post, place);
    default:
      return counted(given, pre, post, place.at("n"));
  }
}

function counted(given: FileCounted, pre: Population, post: Population, place: Place): Connector {
  const { type, n, allow_self_connections: allowSelfConnections = true } = given;
  const withReplacement = given.with_replacement ?? type === "FixedTotalNumberConnector";
  const self = Number(pre === post && !allowSelfConnections);
  const [choices, choosers] = {
    FixedNumberPreConnector: [pre.size - self, post.size],
    FixedNumberPostConnector: [post.size - self, pre.size],
    FixedTotalNumberConnector: [(pre.size - self) * post.size, 1],
  }[type];
  if (n > 0 && choices === 0)
    throw place.error("a lone neuron can only connect to itself. Set allow_self_connections.");
  if (n > choices && !withReplacement) {
    throw place.error(
      `is ${n}, but there are only ${choices} to choose from. Lower it, or set with_replacement.`,
    );
  }
  if (n * choosers > MOST_COUNTED) {
    throw place.error(
      `makes ${n * choosers} synapses, over a projection's limit of ${MOST_COUNTED}. Lower it.`,
    );
  }
  return { type, n, withReplacement, allowSelfConnections };
}

function fromRows(given: FileList, pre: Population, post: Population, owner: Place): Connector {
  const [rows, place] = [given.connections, owner.at("connections")];
  if (!rows) throw place.error("this is missing. Give a list of [pre, post, weight, delay].");
  if (given.weights || given.delays)
    throw owner.error("give either connections, or pre, post, weights and delays.");
  const extras = given.column_names ?? ["weight", "delay"].slice(0, Math.max(0, (rows[0]?.length ?? 0) - 2));
  if (new Set(extras).size < extras.length)
    throw owner.at("column_names").error("names a column twice. Remove one.");
  const [weightAt, delayAt] = ["weight", "delay"].map((name) =>
    extras.includes(name) ? extras.indexOf(name) + 2 : -1,
  );
  const list = new ConnectionList(pre, post, rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const problem =
      row.length === extras.length + 2
        ? list.add(
            row[0],
            row[1],
            weightAt < 0 ? undefined : row[weightAt],
            delayAt < 0 ? undefined : row[delayAt],
          )
        : `has ${row.length} numbers. Give [${["pre", "post", ...extras].join(", ")}] in every row.`;
    if (problem) throw place.at(index).error(problem);
  }
  return list.toConnector();
}

function fromColumns(given: FileList, pre: Population, post: Population, place: Place): Connector {
  const { pre: sources, post: targets, weights, delays } = given;
  if (!sources || !targets || given.connections || given.column_names) {
    throw place.error("give either connections, or both pre and post, with any weights and delays.");
  }
  for (const [name, column] of Object.entries({ post: targets, weights, delays })) {
    if (!column || column.length === sources.length) continue;
    throw place
      .at(name)
      .error(`has ${column.length} entries, but pre has ${sources.length}. Give one for each.`);
  }
  const list = new ConnectionList(pre, post, sources.length);
  for (let row = 0; row < sources.length; row++) {
    const problem = list.add(sources[row], targets[row], weights?.[row], delays?.[row]);
    if (problem) throw place.error(`in connection ${row}, ${problem}`);
  }
  return list.toConnector();
}
