import { expect, test } from "vitest";
import { createWiring } from "../wiring/wiring.ts";
import { parseNetwork } from "./parse.ts";
import { networkToFile } from "./to-file.ts";

const convolution = { type: "ConvolutionConnector", kernel_weights: [[1, 2, -3]] };
const dense = { type: "PoolDenseConnector", weights: [1, 2, 3, 4, 5, 6, 7, 8], pool_shape: 2 };
const kernel = { type: "KernelConnector", shape_pre: [2, 4], shape_post: [2, 2], shape_kernel: [1, 2] };

function parse(connector, { pre = {}, post = {}, synapse } = {}) {
  return parseNetwork({
    populations: [
      { label: "in", size: 8, shape: [4, 2], cell_type: "SpikeInjector", neurons_per_core: [2, 2], ...pre },
      { label: "out", size: 4, shape: [2, 2], cell_type: "IF_curr_exp", ...post },
    ],
    projections: [{ pre: "in", post: "out", connector, synapse }],
  });
}

test.each([
  [
    { ...convolution, filter_edges: false, negative_receptor_type: "excitatory" },
    { type: "Convolution", delay: 3 },
  ],
  [dense, undefined],
  [
    { ...kernel, weight_kernel: [[1, 2]], delay_kernel: [[3, 4]], post_sample_steps_in_pre: [1, 2] },
    undefined,
  ],
])("%j is written back as it was read, without a warning", (connector, synapse) => {
  const network = parse(connector, { synapse });
  expect(network.warnings).toEqual([]);
  expect(parseNetwork(networkToFile(network))).toEqual(network);
});

test("a target's synapses can be listed", () => {
  const wiring = createWiring(parse(convolution), 0, 1);
  const count = wiring.draw(3, true);
  expect([wiring.sources, wiring.weights].map((values) => [...values.subarray(0, count)])).toEqual([
    [5, 6, 7],
    [-3, 2, 1],
  ]);
});

test.each([
  [convolution, { pre: { shape: [3, 3] } }, /shape: 3 by 3 makes 9 neurons, but size is 8/],
  [convolution, { pre: { neurons_per_core: [3, 2] } }, /neurons_per_core\[0\]: 3 does not divide 4/],
  [convolution, { pre: { shape: undefined } }, /neurons_per_core: has 2 numbers/],
  [convolution, { post: { shape: undefined } }, /needs "out" to have two dimensions/],
  [convolution, { post: { shape: [4, 1] } }, /turns 4 by 2 sources into 2 by 2 targets/],
  [{ ...convolution, kernel_weights: [] }, {}, /kernel_weights: is empty/],
  [{ ...convolution, kernel_weights: [[1], [1, 2]] }, {}, /kernel_weights\[1\]: has 2 numbers/],
  [{ ...convolution, kernel_weights: [[Infinity]] }, {}, /finite/],
  [{ ...convolution, strides: 0 }, {}, /strides/],
  [{ ...convolution, pool_stride: 2 }, {}, /Give pool_shape too/],
  [{ ...convolution, negative_receptor_type: "inhibitry" }, {}, /inhibitory/],
  [convolution, { synapse: { weight: 1 } }, /has its own weights/],
  [convolution, { synapse: { delay: { distribution: "uniform", low: 1, high: 2 } } }, /one delay for all/],
  [convolution, { synapse: { type: "PoolDense" } }, /takes only Convolution/],
  [kernel, { synapse: { type: "Convolution" } }, /needs a ConvolutionConnector/],
  [{ ...dense, weights: [1] }, {}, /Give 8: 2 by 1 by 4/],
  [{ ...dense, pool_shape: 3 }, {}, /no pool fits/],
  [{ ...kernel, shape_pre: [3, 3] }, {}, /shape_pre: 3 by 3 is not the 8 neurons/],
  [{ ...kernel, delay_kernel: [[1, -1]] }, {}, /must be at least 0/],
])("%j with %j is refused", (connector, changes, message) => {
  expect(() => parse(connector, changes)).toThrow(message);
});
