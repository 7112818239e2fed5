import type { Warning } from "@vspin/base";
import { isIndex, notAnIndex } from "../file/values.ts";
import type { Connector, Population } from "../types.ts";
import { Column } from "./column.ts";
import { type Field, TIME_UNITS } from "./header.ts";
import { readTable } from "./table.ts";

const MOST_CONNECTIONS = 50_000_000;

function indexNames(...stems: string[]): string[] {
  return stems.flatMap((stem) => ["", "id", "idx", "index", "neuron"].map((suffix) => stem + suffix));
}

const FIELDS: Field[] = [
  { name: "pre", aliases: ["i", "from", ...indexNames("pre", "presynaptic", "source", "src")] },
  { name: "post", aliases: ["j", "to", ...indexNames("post", "postsynaptic", "target", "tgt", "dst")] },
  {
    name: "weight",
    aliases: ["w", "weights"],
    optional: true,
    units: { na: 1, us: 1, pa: 0.001, ns: 0.001 },
  },
  { name: "delay", aliases: ["d", "delays"], optional: true, units: TIME_UNITS },
];

/** Gathers and checks connections, whether a file or the network itself lists them. */
export class ConnectionList {
  readonly #from: Population;
  readonly #to: Population;
  readonly #pre = new Column();
  readonly #post = new Column();
  readonly #weights = new Column();
  readonly #delays = new Column();
  #firstWeight = 0;

  constructor(from: Population, to: Population) {
    this.#from = from;
    this.#to = to;
  }

  /** Returns what is wrong with the connection, if anything. */
  add(pre: number, post: number, weight: number | undefined, delay: number | undefined): string | undefined {
    if (!isIndex(pre, this.#from)) return `pre: ${notAnIndex(pre, this.#from)}`;
    if (!isIndex(post, this.#to)) return `post: ${notAnIndex(post, this.#to)}`;
    if (this.#pre.length === MOST_CONNECTIONS)
      return `a list may have ${MOST_CONNECTIONS} connections. Split it up.`;
    if (weight !== undefined) {
      if (!Number.isFinite(weight)) return `the weight is ${weight}. Give a finite number.`;
      this.#firstWeight ||= weight;
      if (weight * this.#firstWeight < 0) {
        const cure = "The receptor gives the sign, so make one projection for each sign.";
        return `the weight is ${weight}, but an earlier one is ${this.#firstWeight}. ${cure}`;
      }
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

  toConnector(): Connector {
    return {
      type: "FromListConnector",
      pre: new Uint32Array(this.#pre.values),
      post: new Uint32Array(this.#post.values),
      weights: this.#weights.length > 0 ? this.#weights.values.slice() : undefined,
      delays: this.#delays.length > 0 ? this.#delays.values.slice() : undefined,
    };
  }
}

export function readConnectionList(
  path: string,
  columns: string[] | undefined,
  from: Population,
  to: Population,
  warnings: Warning[],
): Connector {
  const list = new ConnectionList(from, to);
  const usualOrder = (width: number) => FIELDS.slice(0, Math.max(2, width)).map(({ name }) => name);
  const given = (value: number) => (Number.isNaN(value) ? undefined : value);
  readTable(path, { fields: FIELDS, usualOrder, columns, warnings }, (row) =>
    list.add(row[0], row[1], given(row[2]), given(row[3])),
  );
  return list.toConnector();
}
