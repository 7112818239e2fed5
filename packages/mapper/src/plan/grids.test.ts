import { bootMachine } from "@vspin/machine";
import { parseNetwork } from "@vspin/network";
import { expect, test } from "vitest";
import { mapNetwork } from "../map.ts";
import { buildNets } from "../route/nets.ts";
import { pricesOf } from "./prices.ts";
import { tileOrder, tileWithin } from "./tiles.ts";

const square = (side) => Array.from({ length: side }, () => Array(side).fill(0.5));
const convolution = (side, more = {}) => ({
  type: "ConvolutionConnector",
  kernel_weights: square(side),
  padding: side >> 1,
  ...more,
});

function map(connector, { out = {}, synapse, options, more = [] } = {}) {
  const grid = { size: 48 * 32, shape: [48, 32], neurons_per_core: [16, 8] };
  const file = {
    timestep_ms: 1,
    populations: [
      { label: "in", ...grid, cell_type: "SpikeInjector" },
      { label: "out", ...grid, cell_type: "IF_curr_exp", ...out },
    ],
    projections: [{ connector, synapse }, ...more].map((one) => ({ pre: "in", post: "out", ...one })),
  };
  return mapNetwork(parseNetwork(file), bootMachine({}), options);
}
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const flat = { shape: undefined, size: 40, neurons_per_core: undefined };
const dense = (pools, more) => ({
  type: "PoolDenseConnector",
  weights: Array(pools * 40).fill(0.01),
  ...more,
});

test("neurons lie tile after tile, each in the grid's own order", () => {
  expect([...tileOrder([4, 4], [2, 2]).neuronAt]).toEqual([
    0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15,
  ]);
  expect([...tileOrder([2, 2, 2], [1, 1, 2]).neuronAt]).toEqual([0, 4, 1, 5, 2, 6, 3, 7]);
});

test("a lower limit gives the largest and squarest tile that still divides the grid", () => {
  expect([256, 255, 64, 1].map((neurons) => tileWithin([640, 480], [16, 16], neurons))).toEqual([
    [16, 16],
    [16, 15],
    [8, 8],
    [1, 1],
  ]);
  expect(map(convolution(3), { options: { neuronsPerCore: 100 } }).populations[1]).toMatchObject({
    neuronsPerCore: 96,
    tile: [12, 8],
  });
});

test("a tile's spikes go only to the tiles that its kernel touches, unless edges are not filtered", () => {
  const reached = (connector) => {
    const [{ own, shared }] = buildNets(map(connector));
    return own.map((cores) => cores.length + shared.length);
  };
  expect(reached(convolution(1))).toEqual(Array(12).fill(1));
  expect(reached(convolution(5))).toEqual([4, 6, 4, 6, 9, 6, 6, 9, 6, 4, 6, 4]);
  expect(reached(convolution(5, { filter_edges: false }))).toEqual(Array(12).fill(12));
});

test("a convolution has no rows, its own prices, and up to 2,048 neurons on a core", () => {
  const mapping = map(convolution(5), { out: { neurons_per_core: [24, 16] } });
  const core = mapping.cores.at(-1);
  expect(mapping.projections[0]).toMatchObject({ directRowWords: 0, delayedRowWords: 0 });
  expect([mapping.populations[1].neuronsPerCore, codes(mapping)]).toEqual([384, []]);
  expect(pricesOf(mapping)[mapping.cores.indexOf(core)]).toMatchObject({
    row: 0,
    word: mapping.machine.costs.kernelWeight,
  });
  const larger = map(convolution(9), { out: { neurons_per_core: [24, 16] } }).cores.at(-1);
  expect([larger.dtcmBytes - core.dtcmBytes, larger.sdramBytes - core.sdramBytes]).toEqual([112, 112]);
});

test("dense weights take DTCM, and so lower the neurons per core", () => {
  expect(map(dense(24, { pool_shape: 8 }), { out: flat }).populations[1].neuronsPerCore).toBe(40);
  const mapping = map(dense(48 * 32), { out: flat });
  expect(mapping.populations[1].neuronsPerCore).toBeLessThan(65_536 / (2 * 48 * 32));
  expect(mapping.warnings[0].message).toMatch(/kernels and dense weights/);
});

test("each sign has the weight scale of its own receptor", () => {
  const connector = { type: "ConvolutionConnector", kernel_weights: [[3, -0.5, 0]], padding: [1, 0] };
  expect(map(connector).populations[1].ringShifts).toEqual([4, 1]);
});

test("what a board would refuse, or do otherwise, is warned of", () => {
  const learning = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule" },
    weight_dependence: { type: "AdditiveWeightDependence" },
  };
  const oneToOne = { connector: { type: "OneToOneConnector" }, synapse: { weight: 1 } };
  const shaped = (shape) => ({ out: { shape, size: shape[0] * shape[1], neurons_per_core: undefined } });
  expect(codes(map(convolution(3), { out: { cell_type: "Izhikevich" } }))).toEqual(["no_binary"]);
  expect(codes(map(convolution(3), { more: [oneToOne] }))).toEqual(["no_binary"]);
  expect(codes(map(convolution(2), shaped([49, 33])))).toEqual(["board_overreads_weights"]);
  expect(codes(map(dense(9 * 6, { pool_shape: 5 }), { out: flat }))).toEqual(["board_overreads_weights"]);
  expect(codes(map(convolution(3, { strides: 2 }), shaped([24, 16])))).toEqual(["strides_pool"]);
  expect(codes(map(convolution(3), { synapse: { delay: 128 } }))).toEqual(["board_misplaces_local_delay"]);
  expect(codes(map(convolution(3), { synapse: { delay: 129 } }))).toEqual([]);
  expect(codes(map(oneToOne.connector, { synapse: learning }))).toEqual(["tiles_not_kept"]);
  expect(() => map(convolution(3), { out: { synapse_cores: 1 } })).toThrow(/Leave synapse_cores out/);
});
