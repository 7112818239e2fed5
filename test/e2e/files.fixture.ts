// Small files in the forms that other programs write, all made from the same few connections, spikes and events.
import { aedat, aedat3, davis, nmnist } from "../recordings.ts";

/** Pre, post, weight and delay. */
export const CONNECTIONS = [
  [2, 1, 0.75, 3],
  [3, 0, 0.125, 1],
];
/** Neuron and time. */
const SPIKES = [
  [1, 27],
  [1, 38],
  [6, 9],
];
/** Time in us, x, y and polarity. */
const EVENTS = [
  [4000, 3, 0, 1],
  [16_000, 1, 2, 0],
];

type Cells = (string | number)[];

const table = (head: string, rows: Cells[], separator = ",", end = "\n") =>
  [...(head ? [head] : []), ...rows.map((row) => row.join(separator)), ""].join(end);
/** As Python prints floats. */
const floats = (row: number[]) => row.map((value) => (Number.isInteger(value) ? `${value}.0` : value));
const delayFirst = ([pre, post, weight, delay]: number[]) => floats([pre, post, delay, weight]);
const ini = (options: object) => table("[Machine]", Object.entries(options), " = ");

function pynn07(dt: number, earlier: number): string {
  const entries = { size: 20, first_index: 0, last_index: 20, first_id: 64, n: 3, variable: "spikes" };
  const comments = Object.entries({ ...entries, last_id: 83, dt }).map((entry) => `# ${entry.join(" = ")}`);
  const rows = SPIKES.map(([neuron, time]) => floats([time - earlier, neuron]));
  return table(comments.join("\n"), rows, "\t");
}

/** One ON event for each stamp, from pixel 0 on. */
const stamped = (...stamps: number[]) => stamps.map((stamp, x) => [stamp, x, 0, 1]);
const dvs = (events: number[][]) => aedat("#!AER-DAT2.0\r\n", events);

function routerReport(keys: number[]): string {
  const hex = (word: number) => `0x${word.toString(16).toUpperCase().padStart(8, "0")}`;
  const rows = keys.map((key, index) => [
    `    ${index}`,
    ...[key, 0xffffffc0, 0x184].map(hex),
    "0       [1, 2] [N]",
  ]);
  const head = [
    `Router contains ${keys.length} entries`,
    "Index Key        Mask       Route      Default [Cores][Links]",
    [5, 10, 10, 10, 7, 14].map((width) => "-".repeat(width)).join(" "),
  ];
  return table(head.join("\n"), [...rows, ["0 Defaultable entries"]], " ");
}

export const FILES: Record<string, string | Uint8Array> = {
  "pandas-numbered.csv": table("0,1,2,3", CONNECTIONS.map(floats)),
  "pandas-indexed.csv": table(
    ",0,1,2,3",
    CONNECTIONS.map((row, index) => [index, ...floats(row)]),
  ),
  "size-line.txt": table(
    "240 180",
    EVENTS.map(([us, ...rest]) => [us / 1e6, ...rest]),
    " ",
  ),
  "pynn07-whole.spikes": pynn07(1, 0),
  "pynn07-fractions.spikes": pynn07(0.1, 0.5),
  "pynn-numpy2.conn": table(
    "# columns = ['i', 'j', 'weight', 'delay']",
    CONNECTIONS.map((row) => floats(row).map((value) => `np.float64(${value})`)),
    "\t",
  ),
  "pynn-python2.conn": table(
    "# columns = ['i', 'j', u'delay', u'weight']",
    CONNECTIONS.map(delayFirst),
    "\t",
  ),
  "both-signs.conn": table(
    "# columns = ['i', 'j', 'delay', 'weight']",
    CONNECTIONS.map(([pre, post, weight, delay], row) =>
      delayFirst([pre, post, row ? -weight : weight, delay]),
    ),
    "\t",
  ),
  "gid.csv": table("gid,time", SPIKES),
  "sonata.csv": table(
    "timestamps population node_ids",
    SPIKES.map(([neuron, time]) => [time.toFixed(1), "thalamus", neuron]),
    " ",
  ),
  "own-export.csv": table("segment,population,neuron,time_ms,variable,value,unit", [
    ...SPIKES.map((spike) => [0, "layer", ...spike, "spikes", 1, ""]),
    ...[0, 1].map((time) => [0, "layer", 2, time, "v", -60.25, "mV"]),
  ]),
  "seconds.csv": table(
    "i,t",
    SPIKES.slice(1).map(([neuron, time]) => [neuron, time / 1000]),
  ),
  "time-then-neurons.spikes": table(
    "",
    [
      [3, "2,5,7"],
      [4, 1],
      [9, "11,14"],
    ],
    ";",
  ),
  "row-per-neuron.csv": table(
    "",
    [
      [2, 14, 25],
      [8, 19, 41],
    ].map(floats),
  ),
  "clock-reset.aedat": dvs(stamped(7_000_000, 7_004_000, 0, 9000)),
  "zero-stamp.aedat": dvs(stamped(0, 600_000_000, 600_004_000, 600_013_000)),
  "wrap-31.aedat": dvs(stamped(2 ** 31 - 7000, 2 ** 31 - 3000, 6000)),
  "wrap-signed.csv": table("time_us,x,y,p", stamped(2 ** 31 - 7000, 6000 - 2 ** 31)),
  "on-off.aedat": dvs([...EVENTS, [30_000, 0, 1, 1]]),
  "no-header.aedat": aedat("", stamped(2000, 6000, 15_000)),
  "nmnist.bin": nmnist([...EVENTS, [17_000, 33, 33, 1]]),
  "davis346.aedat": davis("eu.seebetter.ini.chips.davis.Davis346blue", EVENTS),
  "version31.aedat": aedat3(EVENTS),
  "true-false.csv": table(
    "timestamp_us,x,y,polarity",
    EVENTS.map(([us, x, y, on]) => [us, x, y, on ? "True" : "False"]),
  ),
  "sized-header.csv": table("t,x@346,y@260,on", EVENTS, ",", "\r\n"),
  "four-chips.cfg": ini({ width: 2, height: 2, virtual_board: "True", version: "None" }),
  "absent-core.cfg": ini({ version: 5, down_cores: "2,0,7:3,3,-18" }),
  "core-limit.cfg": ini({ version: 5, core_limit: 64 }),
  "routing_table_3_4.rpt": routerReport([0x800, 0x840]),
};

export interface Source {
  connections?: string;
  spikes?: string;
  retina?: string;
  /** Written beside the file's name. */
  options?: object;
}

/** The smallest network around one file. A retina's neuron is 4 y + x. */
export function networkAround({ connections, spikes, retina, options }: Source): object {
  const common = { timestep_ms: 1, steps: [{ op: "run", ms: 100 }] };
  if (connections) {
    const connector = { type: "FromFileConnector", file: connections, ...options };
    const populations = ["a", "b"].map((label) => ({ label, size: 4, cell_type: "IF_curr_exp" }));
    return { ...common, populations, projections: [{ pre: "a", post: "b", connector }] };
  }
  const file = retina ? { retina, region: { x: 0, y: 0, width: 4, height: 4 } } : { file: spikes };
  const parameters = { spike_times: { ...file, ...options } };
  return {
    ...common,
    populations: [{ label: "s", size: 16, cell_type: "SpikeSourceArray", parameters }],
    record: [{ population: "s", variables: ["spikes"] }],
  };
}
