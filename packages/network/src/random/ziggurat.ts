/**
 * Marsaglia and Tsang's ziggurat (2000): layers of equal area that cover a falling density.
 * Layer i spans 0 to `edges[i]`, and lies wholly under the curve as far as `edges[i + 1]`.
 * Layer 0 also stands for the tail beyond `edges[1]`.
 */
interface Ziggurat {
  edges: Float64Array;
  heights: Float64Array;
}

const LAYERS = 256;
/** The low 8 bits of a random word choose the layer, and the other 24 the place within it. */
export const LAYER_MASK = LAYERS - 1;

function ziggurat(
  tailStart: number,
  layerArea: number,
  density: (x: number) => number,
  inverse: (y: number) => number,
): Ziggurat {
  const edges = new Float64Array(LAYERS + 1);
  edges.set([layerArea / density(tailStart), tailStart]);
  for (let layer = 2; layer < LAYERS; layer++) {
    edges[layer] = inverse(layerArea / edges[layer - 1] + density(edges[layer - 1]));
  }
  return { edges, heights: edges.map(density) };
}

export const NORMAL = ziggurat(
  3.654152885361009,
  0.004928673233974655,
  (x) => Math.exp(-0.5 * x * x),
  (y) => Math.sqrt(-2 * Math.log(y)),
);

export const EXPONENTIAL = ziggurat(
  7.69711747013105,
  0.003949659822581557,
  (x) => Math.exp(-x),
  (y) => -Math.log(y),
);
