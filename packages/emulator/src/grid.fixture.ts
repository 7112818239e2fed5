import { chance, oneToOne, projection } from "./board.fixture.ts";

const uniform = (low, high) => ({ distribution: "uniform", low, high });
const sequence = (length, item) => Array.from({ length }, (_, index) => item(index));

/** Has something of everything that goes by a neuron's index. `tiles` are of the eye, the edges and the clock. */
export function gridNetwork(tiles = [undefined, undefined, undefined], delay = 2) {
  const grid = (label, shape, cell_type, tile, more) => ({
    ...{ label, size: shape[0] * shape[1], shape, cell_type },
    ...(tile && { neurons_per_core: tile }),
    ...more,
  });
  const kernel_weights = [
    [0.5, 1.5, -0.25],
    [0, 2, 0.75],
    [-1, 0.25, 1],
  ];
  const weights = sequence(6 * 4 * 5, (index) => ((index * 7) % 11) / 4 - 0.5);
  return {
    timestep_ms: 1,
    populations: [
      grid("eye", [12, 8], "SpikeSourcePoisson", tiles[0], { parameters: { rate: uniform(5, 80) } }),
      grid("edges", [12, 8], "IF_curr_exp", tiles[1], {
        parameters: { v_thresh: uniform(-55, -50), cm: sequence(96, (index) => 0.5 + index / 200) },
        initial_values: { v: uniform(-70, -60) },
      }),
      grid("clock", [6, 4], "SpikeSourceArray", tiles[2], {
        parameters: { spike_times: sequence(24, (index) => [index, 40 + 2 * index]) },
      }),
      { label: "verdict", size: 5, cell_type: "IF_curr_exp" },
      grid("mixed", [12, 8], "IFCondExpStoc", tiles[1]),
    ],
    projections: [
      {
        pre: "eye",
        post: "edges",
        connector: { type: "ConvolutionConnector", kernel_weights, padding: 1 },
        synapse: { delay },
      },
      { pre: "edges", post: "verdict", connector: { type: "PoolDenseConnector", weights, pool_shape: 2 } },
      projection("eye", "mixed", oneToOne, 0.05, 3),
      projection("edges", "mixed", chance(0.05), uniform(0.001, 0.02), uniform(1, 20)),
      projection(
        "clock",
        "mixed",
        { type: "FromListConnector", connections: sequence(24, (i) => [i, 95 - 4 * i]) },
        0.1,
        1,
      ),
      projection(
        "clock",
        "mixed",
        {
          ...{ type: "KernelConnector", shape_pre: [4, 6], shape_post: [8, 12], shape_kernel: [1, 2] },
          delay_kernel: [[1, 5]],
        },
        0.02,
        1,
        { label: "kernel" },
      ),
    ],
    current_sources: [
      {
        type: "NoisyCurrentSource",
        parameters: { stdev: 0.5 },
        population: "edges",
        neurons: [3, 4, 17, 50, 95],
      },
    ],
    record: [
      ...["eye", "edges", "clock", "verdict", "mixed"].map((population) => ({
        population,
        variables: ["spikes"],
      })),
      { population: "edges", variables: ["v"] },
      { population: "mixed", variables: ["gsyn_exc"], neurons: [1, 5, 6, 7, 30, 94] },
    ],
    steps: [
      { op: "run", ms: 100 },
      { op: "set", population: "edges", values: { i_offset: sequence(96, (index) => index / 100) } },
      { op: "run", ms: 40 },
      { op: "reset" },
      { op: "run", ms: 60 },
    ],
  };
}

export const TILES = [
  [4, 2],
  [3, 4],
  [2, 2],
];
