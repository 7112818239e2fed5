import { type DelimitedText, InputError, readDelimited } from "@vspin/base";
import { isIndex, notAnIndex } from "../file/values.ts";
import type { Connector, Population } from "../types.ts";
import { Column } from "./column.ts";
import { type Field, TIME_UNITS } from "./header.ts";
import { likelyRows, MOST_ROWS, tooLong } from "./length.ts";
import { recordedVariableOf } from "./pynn-header.ts";
import type { Where } from "./selection.ts";
import { type Findings, spanOf } from "./summary.ts";
import { openTable } from "./table.ts";

type ListConnector = Extract<Connector, { type: "FromListConnector" }>;

function indexNames(...stems: string[]): string[] {
  const suffixes = ["", "s", "id", "ids", "idx", "index", "neuron", "gid", "nodeid", "neuronid"];
  return stems.flatMap((stem) => suffixes.map((suffix) => stem + suffix));
}

const FIELDS: Field[] = [
  {
    name: "pre",
    aliases: ["i", "from", ...indexNames("pre", "presynaptic", "source", "src")],
    isWhole: true,
  },
  {
    name: "post",
    aliases: ["j", "to", ...indexNames("post", "postsynaptic", "target", "tgt", "dst")],
    isWhole: true,
  },
  {
    name: "weight",
    aliases: ["w", "weights", "synweight"],
    optional: true,
    units: { na: 1, us: 1, pa: 0.001, ns: 0.001 },
  },
  { name: "delay", aliases: ["d", "delays"], optional: true, units: TIME_UNITS },
];

const LABELS = [
  ...["projection", "receptor", "receptortype"],
  ...["pre", "post", "source", "target"].flatMap((end) => [`${end}population`, `${end}pop`]),
];

/** Gathers and checks connections, whether a file or the network itself lists them. */
export class ConnectionList {
  readonly #from: Population;
  readonly #to: Population;
  readonly #pre: Column<Uint32Array>;
  readonly #post: Column<Uint32Array>;
  readonly #weights: Column<Float64Array>;
  readonly #delays: Column<Float64Array>;

  /** Room for `expected` connections costs only what is used of it. */
  constructor(from: Population, to: Population, expected = 0) {
    const room = Math.min(expected, MOST_ROWS);
    this.#pre = new Column<Uint32Array>(Uint32Array, room);
    this.#post = new Column<Uint32Array>(Uint32Array, room);
    this.#weights = new Column<Float64Array>(Float64Array, room);
    this.#delays = new Column<Float64Array>(Float64Array, room);
    this.#from = from;
    this.#to = to;
  }

  /** Returns what is wrong with the connection, if anything. */
  add(pre: number, post: number, weight: number | undefined, delay: number | undefined): string | undefined {
    if (!isIndex(pre, this.#from)) return `pre: ${notAnIndex(pre, this.#from)}`;
    if (!isIndex(post, this.#to)) return `post: ${notAnIndex(post, this.#to)}`;
    if (this.#pre.length === MOST_ROWS) return tooLong("connections");
    if (weight !== undefined) {
      if (!Number.isFinite(weight)) return `the weight is ${weight}. Give a finite number.`;
      this.#weights.push(weight);
    }
    if (delay !== undefined) {
      if (!(delay >= 0 && delay < Infinity))
        return `the delay is ${delay}. Give a time of at least one step.`;
      this.#delays.push(delay);
    }
    this.#pre.push(pre);
    this.#post.push(post);
    return undefined;
  }

  toConnector(): ListConnector {
    return {
      type: "FromListConnector",
      pre: this.#pre.take(),
      post: this.#post.take(),
      weights: this.#weights.length > 0 ? this.#weights.take() : undefined,
      delays: this.#delays.length > 0 ? this.#delays.take() : undefined,
    };
  }
}

export function readConnectionList(
  path: string,
  { columns, where }: { columns?: string[]; where?: Where },
  from: Population,
  to: Population,
  { warnings, files }: Findings,
): Connector {
  const usualOrder = (width: number) => FIELDS.slice(0, Math.max(2, width)).map(({ name }) => name);
  const given = (value: number) => (Number.isNaN(value) ? undefined : value);
  const { connector, described } = readDelimited({ path }, (text) => {
    if (!columns) refuseOtherFiles(text);
    const form = { fields: FIELDS, labels: LABELS, unitOf: 2, usualOrder, columns, where, warnings };
    const table = openTable(text, form);
    // Later rows may be shorter than the first.
    const list = new ConnectionList(from, to, 2 * likelyRows(path, text.head));
    table?.read((row) => list.add(row[0], row[1], given(row[2]), given(row[3])));
    return {
      connector: list.toConnector(),
      described: table?.describe() ?? { format: "no rows", passed_over: [] },
    };
  });
  files.push({
    path,
    ...described,
    kind: "connections",
    count: connector.pre.length,
    neurons: distinctAmong(connector.pre, from.size),
    targets: distinctAmong(connector.post, to.size),
    span_ms: connector.delays ? spanOf(connector.delays) : null,
  });
  return connector;
}

/** Their rows of numbers could pass for connections. */
function refuseOtherFiles(text: DelimitedText): void {
  const form = "Give rows of pre, post, weight and delay";
  if (recordedVariableOf(text)) throw new InputError(text.path, `this is a recording of PyNN's. ${form}.`);
  if (text.head[0]?.text.startsWith("%%MatrixMarket")) {
    const problem = "this is a Matrix Market file, whose first row is a size and whose indices count from 1.";
    throw new InputError(text.path, `${problem} ${form}, counting from 0.`);
  }
}

function distinctAmong(indices: Uint32Array, size: number): number {
  const seen = new Uint8Array(size);
  let count = 0;
  for (let row = 0; row < indices.length; row++) {
    count += 1 - seen[indices[row]];
    seen[indices[row]] = 1;
  }
  return count;
}
