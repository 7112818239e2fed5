import { ARITHMETICS, type Arithmetic } from "@vspin/base";
import { cellModel } from "@vspin/cells";
import { BACKENDS, type BackendName, type KernelPlan, layoutKernel } from "@vspin/compiler";

interface Case {
  title: string;
  cell: unknown;
  toolchain: 4 | 7;
  neurons: number;
  parameters: Record<string, number>;
  /** The share of ring-buffer entries that hold input in a tick. */
  busy: number;
}

/** `Izhikevich_cond`, as a user would type it out. */
const COPY = {
  membrane: {
    parameters: { a: 0.02, b: 0.2, c: -65, d: 2, i_offset: 0 },
    state: { v: -70, u: -14, h: "dt" },
    functions: { "quadratic(x)": "(5 + 0.04 * x) * x" },
    typical: { v: [-100, -25.1], v_mid: [-100, -25.1], u: [-128, 128] },
    step: [
      "drive = 140 + (current + i_offset) - u",
      "v_mid = v + h * (drive + quadratic(v)) / 2",
      "half_du = h * a * (b * v - u) / 2",
      "v += h * (drive - half_du + quadratic(v_mid))",
      "u += a * h * (b * v_mid - u - half_du)",
      "h = dt",
    ],
    on_spike: ["v = c", "u += d", "h = dt * truncated(1.85)"],
  },
  threshold: { spike: "v >= 30" },
  input_type: "conductance",
};

const STRIATUM = {
  toolchain: 4,
  neurons: 251,
  parameters: { d: 8, i_offset: -30, e_rev_I: -80 },
  busy: 0.02,
} as const;
const CORTEX = { toolchain: 7, neurons: 256, parameters: { i_offset: 0.76 }, busy: 0.5 } as const;
const CASES: Case[] = [
  { title: "Izhikevich_cond, quiet", cell: "Izhikevich_cond", ...STRIATUM },
  { title: "a user's copy of it", cell: COPY, ...STRIATUM },
  {
    title: "14 of them, firing",
    cell: "Izhikevich_cond",
    ...STRIATUM,
    neurons: 14,
    parameters: { i_offset: 10 },
  },
  { title: "IF_curr_exp, dense input", cell: "IF_curr_exp", ...CORTEX },
  { title: "HodgkinHuxley", cell: "HodgkinHuxley", ...CORTEX, busy: 0 },
  { title: "HodgkinHuxley_no_tables", cell: "HodgkinHuxley_no_tables", ...CORTEX, busy: 0 },
];

const SLOTS = 512;
const ROUNDS = 50;
const COLUMNS = ARITHMETICS.flatMap((arithmetic) =>
  (["wasm", "native"] as const).map((backend) => [arithmetic, backend] as const),
);

/** Returns a function that runs one core for `SLOTS` ticks, and gives the nanoseconds per update. */
function prepare(
  { cell, toolchain, neurons, parameters, busy }: Case,
  arithmetic: Arithmetic,
  backend: BackendName,
): () => number {
  const model = cellModel(cell, "cell");
  const plan: KernelPlan = {
    model,
    toolchain,
    arithmetic,
    keepsQuirks: true,
    timestepMs: 0.1,
    capacity: neurons,
    shared: { ...model.parameters, ...parameters },
    ringStride: 256,
    ringShifts: model.receptors.map(() => (model.weightGain > 1 ? 10 : 3)),
    exactWeights: false,
    injected: [],
    recorded: [],
  };
  const { coreBytes, tableBytes: core } = layoutKernel(plan);
  const slotBytes = 2 * plan.ringStride * model.receptors.length;
  const ring = core + coreBytes;
  const spikes = ring + SLOTS * slotBytes + 64;
  const memory = new WebAssembly.Memory({ initial: Math.ceil(spikes / 65536) + 1 });
  const kernel = BACKENDS[backend]().kernel(plan, memory, 0);
  const v = Float64Array.from({ length: neurons }, (_, i) => -70 + ((i * 7) % 15));
  kernel.resetState(core, neurons, {}, { v });
  let state = 1;
  const input = Uint16Array.from({ length: (SLOTS * slotBytes) / 2 }, (_, i) => {
    state = (state * 48271) % 2147483647;
    return i % plan.ringStride < neurons && state / 2147483647 < busy ? 200 : 0;
  });
  const { update } = kernel;
  return () => {
    new Uint16Array(memory.buffer, ring).set(input);
    const start = performance.now();
    for (let tick = 0; tick < SLOTS; tick++) update(core, ring + tick * slotBytes, neurons, spikes, tick);
    return ((performance.now() - start) * 1e6) / (SLOTS * neurons);
  };
}

/** Nanoseconds per neuron and tick, input included. The cases take turns, so that they meet the same noise. */
export default async function (): Promise<void> {
  const runs = CASES.map((one) => COLUMNS.map(([arithmetic, backend]) => prepare(one, arithmetic, backend)));
  const times = runs.map((row) => row.map((): number[] => []));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, row] of runs.entries()) {
      for (const [j, run] of row.entries()) {
        // The first run after another case only refills the caches.
        run();
        times[i][j].push(run());
      }
    }
  }
  const medians = times.map((row) => row.map((all) => all.sort((a, b) => a - b)[ROUNDS / 2]));
  const line = (title: string, cells: readonly string[]) =>
    console.log(title.padEnd(30) + cells.map((cell) => cell.padStart(10)).join(""));
  line(
    "ns per update, median",
    COLUMNS.map(([arithmetic, backend]) => (backend === "native" ? backend : arithmetic)),
  );
  for (const [i, { title }] of CASES.entries())
    line(
      title,
      medians[i].map((ns) => ns.toFixed(2)),
    );
  line(
    "copy over built-in",
    medians[1].map((ns, j) => (ns / medians[0][j]).toFixed(2)),
  );
}
