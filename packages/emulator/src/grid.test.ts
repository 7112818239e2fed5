import { sum } from "@vspin/base";
import { describe, expect, test } from "vitest";
import { DEFAULTS, map, oneToOne, projection, run, total } from "./board.fixture.ts";
import { loadBoard } from "./board.ts";
import { gridNetwork, TILES } from "./grid.fixture.ts";

const STEP = 1 / 64;

/** What each source adds to each target, in steps, as rows of source, target and weight. */
async function responses(from, to, connector, more = {}) {
  const [sources, targets] = [from, to].map((shape) => shape.reduce((a, b) => a * b));
  const brief = { tau_syn_E: 0.05, tau_syn_I: 0.05 };
  const times = Array.from({ length: sources }, (_, source) => [2 * source]);
  const grid = (shape) => shape.length > 1 && { shape };
  const { recorded, record } = await run(
    map({
      timestep_ms: 1,
      populations: [
        {
          label: "in",
          size: sources,
          ...grid(from),
          cell_type: "SpikeSourceArray",
          parameters: { spike_times: times },
        },
        { label: "out", size: targets, ...grid(to), cell_type: "IF_curr_exp", parameters: brief, ...more },
      ],
      projections: [{ pre: "in", post: "out", connector }],
      record: [{ population: "out", variables: ["gsyn_exc", "gsyn_inh"] }],
      steps: [{ op: "run", ms: 2 * sources }],
    }),
  );
  const { gsyn_exc, gsyn_inh } = recorded[0][1].signals;
  const rows = times.flatMap((_, source) =>
    Array.from({ length: targets }, (_, target) => {
      const at = (2 * source + 1) * targets + target;
      return [source, target, Math.round((gsyn_exc.values[at] - gsyn_inh.values[at]) / 0.05 / STEP)];
    }),
  );
  return Object.assign(
    rows.filter(([, , weight]) => weight !== 0),
    { record },
  );
}

const inSteps = (rows) => rows.map((row) => row.map((weight) => weight * STEP));
const from = (rows, source) => rows.filter((row) => row[0] === source).map((row) => row.slice(1));

describe("a convolution", () => {
  test.each([
    [
      [
        [1, 2, -3],
        [4, 0, 6],
        [-7, 8, 9],
      ],
      [1, 1],
    ],
    [[[1, -2, 3, 4, 5]], [0, 2]],
    [
      [
        [1, 2],
        [-3, 4],
      ],
      [0, 0],
    ],
  ])("with the kernel %j and padding %j is the textbook's", async (kernel, padding) => {
    const [width, height] = [6, 5];
    const sides = [kernel[0].length, kernel.length];
    const out = [width, height].map((side, axis) => side - sides[axis] + 1 + 2 * padding[axis]);
    const expected = [];
    for (let source = 0; source < width * height; source++) {
      for (let target = 0; target < out[0] * out[1]; target++) {
        const x = (target % out[0]) + sides[0] - 1 - padding[0] - (source % width);
        const y = Math.floor(target / out[0]) + sides[1] - 1 - padding[1] - Math.floor(source / width);
        if (kernel[y]?.[x]) expected.push([source, target, kernel[y][x]]);
      }
    }
    const connector = { type: "ConvolutionConnector", kernel_weights: inSteps(kernel), padding };
    const rows = await responses([width, height], out, connector, { neurons_per_core: 7 });
    expect([...rows]).toEqual(expected);
    expect(sum(rows.record.cores.map((core) => core.synapticEvents))).toBe(expected.length);
    expect(sum(rows.record.cores.map((core) => core.rowsFetched))).toBe(0);
  });

  // The figures of this test and the next two are those of sPyNNaker 7.4.1's binaries on the ARM engine.
  test("with strides pools its sources, and drops the first row and column", async () => {
    const kernel_weights = inSteps([
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ]);
    const rows = await responses([7, 6], [2, 2], {
      type: "ConvolutionConnector",
      kernel_weights,
      strides: 2,
    });
    expect([3, 7, 14].flatMap((source) => from(rows, source))).toEqual([]);
    for (const source of [8, 9, 15, 16])
      expect(from(rows, source)).toEqual([
        [0, 5],
        [1, 6],
        [2, 8],
        [3, 9],
      ]);
    expect(from(rows, 41)).toEqual([[3, 1]]);
  });
});

test("dense weights go by a pool's x, then its y, and are divided by its area", async () => {
  const weights = [1, 2, 3, 4, 5, 6].map((weight) => 4 * weight * STEP);
  const rows = await responses([4, 6], [1], { type: "PoolDenseConnector", weights, pool_shape: 2 });
  expect(rows.map(([, , weight]) => weight).join("")).toBe("114411442255225533663366");
});

test("a KernelConnector samples its sources by steps from a start", async () => {
  const rows = await responses([16], [4], {
    ...{ type: "KernelConnector", shape_pre: [4, 4], shape_post: [2, 2], shape_kernel: [1, 3] },
    ...{
      weight_kernel: inSteps([[1, 2, 3]]),
      post_sample_steps_in_pre: [2, 2],
      post_start_coords_in_pre: [1, 1],
    },
  });
  expect(rows.slice(0, 5)).toEqual([
    [4, 0, 1],
    [5, 0, 2],
    [6, 0, 3],
    [6, 1, 1],
    [7, 1, 2],
  ]);
  expect(rows).toHaveLength(10);
});

test("a KernelConnector's delays replace its synapse's", async () => {
  const { connections } = await run(map(gridNetwork()));
  expect(new Set(connections.at(-1).delays)).toEqual(new Set([1, 5]));
});

test("a weight beyond the scale wraps round, and one below it vanishes, and both are counted", async () => {
  const connector = { type: "ConvolutionConnector", kernel_weights: [[1.25, 1e-6, 0.5]] };
  const rows = await responses([3, 1], [1, 1], connector, { max_expected_summed_weight: 0.9 });
  expect([...rows]).toEqual([
    [0, 0, 32],
    [2, 0, -48],
  ]);
  expect(rows.record.projections[0]).toMatchObject({ synapses: 3, zeroedWeights: 1, movedWeights: 1 });
});

test.each(["ideal", "board"])(
  "a convolution's adds saturate, and are counted, under %s timing",
  async (timing) => {
    const grid = { size: 1, shape: [1, 1] };
    const mapping = map({
      timestep_ms: 1,
      populations: [
        { label: "in", ...grid, cell_type: "SpikeSourceArray", parameters: { spike_times: [0, 0, 0, 0, 0] } },
        { label: "out", ...grid, cell_type: "IF_curr_exp" },
      ],
      projections: [
        { pre: "in", post: "out", connector: { type: "ConvolutionConnector", kernel_weights: [[0.75]] } },
      ],
      steps: [{ op: "run", ms: 3 }],
    });
    // An entry holds just under 2, so the third add is the first that does not fit.
    expect(
      total((await run(mapping, { timing })).record.cores, "Times_synaptic_weights_have_saturated"),
    ).toBe(3);
  },
);

describe.each([2, 300])("with a convolution's delay of %i ms", (delay) => {
  const file = (tiles) => ({
    ...gridNetwork(tiles, delay),
    ...(delay > 2 && { steps: [{ op: "run", ms: 360 }] }),
  });
  const results = ({ record, recorded, connections }) => ({
    ...{ recorded, connections, digest: record.spikeDigest },
    projections: record.projections,
  });

  test("tiles, slicing, threads, placer and dead parts change nothing", async () => {
    const plain = map(file(), { quirks: "mend" });
    expect(plain.populations[0].delayStages > 0).toBe(delay > 2);
    const first = await run(plain);
    expect(first.record.populations.every(({ spikes }) => spikes > 0)).toBe(true);
    const others = [
      [map(file(TILES), { quirks: "mend" }), { threads: 3 }],
      [
        map(
          file([
            [6, 1],
            [12, 8],
            [1, 4],
          ]),
          { quirks: "mend", neuronsPerCore: 40, placer: "traffic" },
          { downChips: "0,1" },
        ),
        {},
      ],
      [map(file(), { quirks: "mend", neuronsPerCore: 7 }), {}],
    ];
    for (const [mapping, options] of others) {
      expect(results(await run(mapping, options))).toEqual(results(first));
    }
  });

  test("board timing with time to spare gives the same spikes and counters", async () => {
    const mapping = map(file([TILES[0], [12, 8], TILES[2]]));
    const fast = await run(mapping, { timeScaleFactor: 100 });
    const plain = await run(mapping, { timeScaleFactor: 100, timing: "board" });
    expect(total(plain.record.cores, "Number_of_late_spikes")).toBe(0);
    for (const core of plain.record.cores) delete core.provenance.Max_filled_size_input_buffer;
    expect(plain.record).toEqual(fast.record);
    expect(plain.recorded).toEqual(fast.recorded);
  });
});

test("a convolution's spikes go only where the tables say", async () => {
  const mapping = map(gridNetwork(TILES));
  const { record } = await run({ ...mapping, tables: mapping.tables.map(() => []) });
  expect(record.populations[0].spikes).toBeGreaterThan(0);
  expect(sum(record.cores.map((core) => core.synapticEvents))).toBe(0);
});

test("live input, live frames and state go by a neuron's index, whatever its tile", async () => {
  const grid = { size: 16, shape: [4, 4], neurons_per_core: [2, 2] };
  const mapping = map({
    timestep_ms: 1,
    populations: [
      { label: "in", ...grid, cell_type: "SpikeInjector" },
      { label: "out", ...grid, cell_type: "IF_curr_exp" },
    ],
    projections: [projection("in", "out", oneToOne, 1, 1)],
  });
  const frames = [];
  const live = {
    input: true,
    populations: [0],
    frameTicks: 5,
    onFrame: (frame) => frames.push(...frame.spikes),
  };
  const board = await loadBoard(mapping, { ...DEFAULTS, live });
  try {
    board.inject(0, [2], 1);
    await board.step({ op: "run", ms: 5 });
    expect(frames).toEqual([1, 0, 2]);
    expect([...(await board.state(1, "v"))].flatMap((v, neuron) => (v > -65 ? neuron : []))).toEqual([2]);
  } finally {
    await board.close();
  }
});
