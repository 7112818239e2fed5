/**
 * Marsaglia and Tsang's ziggurat (2000): layers of equal area that cover a falling density.
 * Layer i spans 0 to `edges[i]`, and lies wholly under the curve as far as `edges[i + 1]`.
 * Layer 0 also stands for the tail beyond `edges[1]`.
 */
interface Ziggurat {
  edges: Float64Array;
  heights: Float64Array;
}

const LAYERS = 1024;
/** The low 10 bits of a random word choose the layer, and the other 22 the place within it. */
export const LAYER_MASK = LAYERS - 1;

/** The place within a layer that a word stands for, from -1 to 1. */
export const signedPlace = (word: number): number => ((word >> 9) | 1) * 2 ** -22;

/** `tailStart` and `layerArea` are the one pair for which the last layer ends at the density's peak. */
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
  4.038849846109505,
  0.0012263246463530852,
  (x) => Math.exp(-0.5 * x * x),
  (y) => Math.sqrt(-2 * Math.log(y)),
);

export const EXPONENTIAL = ziggurat(
  9.256164544265545,
  0.00097967899066202,
  (x) => Math.exp(-x),
  (y) => -Math.log(y),
);
