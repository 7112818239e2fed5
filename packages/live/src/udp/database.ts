import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Mapping } from "@vspin/mapper";
import { LOOPBACK } from "../address.ts";
import type { Endpoint, Input, UdpPlan } from "./plan.ts";

/** The tables and views of the toolchain's database that its clients read, all as plain tables. */
const COLUMNS = {
  configuration_parameters: ["parameter_id TEXT", "value REAL"],
  proxy_configuration: ["kind TEXT", "name TEXT", "value TEXT"],
  label_event_atom_view: ["label TEXT", "atom INTEGER", "event INTEGER"],
  app_output_tag_view: [
    ...["pre_vertex_label TEXT", "post_vertex_label TEXT", "ip_address TEXT", "port INTEGER"],
    ...["strip_sdp INTEGER", "board_address TEXT", "tag INTEGER", "chip_x INTEGER", "chip_y INTEGER"],
  ],
  application_vertex_placements: ["vertex_label TEXT", "x INTEGER", "y INTEGER", "p INTEGER"],
  chip_eth_info: ["x INTEGER", "y INTEGER", "eth_ip_address TEXT"],
};

type Row = (string | number)[];

/** Where clients send a population's input: to its first core. */
export function coreOf(
  { cores, machine }: Mapping,
  { population }: Input,
): [x: number, y: number, p: number] {
  const { chip, p } = cores[cores.findIndex((core) => core.population === population)];
  return [machine.chips[chip].x, machine.chips[chip].y, p];
}

/** The toolchain sets rates through an injector of its own, which clients know by this name. */
function nameOf({ label, takes }: Input): string {
  return takes === "rates" ? `${label}_control` : label;
}

function* keyRows({ inputs, outputs }: UdpPlan): Generator<Row> {
  const named = new Map<string, Endpoint>(outputs.map((output) => [output.label, output]));
  for (const input of inputs) named.set(nameOf(input), input);
  for (const [name, { size, key }] of named) {
    for (let neuron = 0; neuron < size; neuron++) yield [name, neuron, key + neuron];
  }
}

function rowsOf(mapping: Mapping, plan: UdpPlan, runMs: number): Record<keyof typeof COLUMNS, Iterable<Row>> {
  const board = plan.listen === "0.0.0.0" ? LOOPBACK : plan.listen;
  return {
    configuration_parameters: [
      ["runtime", Number.isFinite(runMs) ? runMs : -1],
      ["machine_time_step", 1000 * mapping.network.timestepMs],
    ],
    proxy_configuration: [],
    label_event_atom_view: keyRows(plan),
    app_output_tag_view: plan.outputs.map(({ label, to, tag }) => {
      return [label, "LiveSpikeReceiver", to.address, to.port, 1, board, tag, 0, 0];
    }),
    application_vertex_placements: plan.inputs.map((input) => [nameOf(input), ...coreOf(mapping, input)]),
    chip_eth_info: [[0, 0, board]],
  };
}

export interface Database {
  path: string;
  remove(): void;
}

/** Writes the SQLite file that tells clients the keys and addresses, in a temporary folder. */
export async function writeDatabase(mapping: Mapping, plan: UdpPlan, runMs: number): Promise<Database> {
  const { default: sqlite } = await import("node-sqlite3-wasm");
  const folder = mkdtempSync(join(tmpdir(), "vspin-live-"));
  const path = join(folder, "input_output_database.sqlite3");
  const database = new sqlite.Database(path);
  try {
    database.exec("PRAGMA synchronous = OFF; BEGIN");
    for (const [table, rows] of Object.entries(rowsOf(mapping, plan, runMs))) {
      const columns = COLUMNS[table as keyof typeof COLUMNS];
      database.exec(`CREATE TABLE ${table} (${columns.join(", ")})`);
      const insert = database.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => "?").join(", ")})`);
      for (const row of rows) insert.run(row);
      insert.finalize();
    }
    database.exec("COMMIT");
  } finally {
    database.close();
  }
  return { path, remove: () => rmSync(folder, { recursive: true, force: true }) };
}
