import { product } from "@vspin/base";
import { isDynamic, type Network } from "@vspin/network";
import type { Mapping } from "../types.ts";

/**
 * The order in which a tiled population's neurons lie on its cores: tile after tile, and within each as in a grid. A
 * neuron's *position* is its place in that order; slices and keys count positions.
 */
export interface CoreOrder {
  neuronAt: Uint32Array;
  positionOf: Uint32Array;
}

/** By population: the tile that it asks for. Learning draws by position, so the ends of such a projection get none. */
export function askedTiles({ populations, projections }: Network): (number[] | undefined)[] {
  const tiles = populations.map(({ tile }) => tile);
  for (const projection of projections) {
    if (!projection.plasticity && !isDynamic(projection)) continue;
    tiles[projection.pre] = undefined;
    tiles[projection.post] = undefined;
  }
  return tiles;
}

/** The largest, and then the squarest, tile of at most `neurons` that divides the grid and lies within the one asked for. */
export function tileWithin(shape: number[], asked: number[], neurons: number): number[] {
  const tiles = shape.reduce<number[][]>(
    (partial, side, axis) => {
      const lengths = Array.from({ length: Math.min(asked[axis], neurons) }, (_, length) => length + 1);
      return lengths
        .filter((length) => side % length === 0)
        .flatMap((length) => partial.map((tile) => [...tile, length]))
        .filter((tile) => product(tile) <= neurons);
    },
    [[]],
  );
  return tiles.sort((a, b) => product(b) - product(a) || Math.max(...a) - Math.max(...b))[0];
}

type Tiled = { network: Network; tiles: (number[] | undefined)[] };

/** The tile of a population whose cores hold at most `neurons`; nothing if it is cut into runs of indices. */
export function tileOf({ network, tiles }: Tiled, index: number, neurons: number): number[] | undefined {
  const asked = tiles[index];
  return asked && tileWithin(network.populations[index].shape as number[], asked, neurons);
}

/** How many of at most `neurons` a core then holds. */
export function wholeTile(survey: Tiled, index: number, neurons: number): number {
  return product(tileOf(survey, index, neurons) ?? [neurons]);
}

export function tileOrder(shape: number[] | undefined, tile: number[] | undefined): CoreOrder | undefined {
  if (!shape || !tile) return undefined;
  const positionOf = new Uint32Array(product(shape));
  const neuronAt = positionOf.slice();
  for (let neuron = 0; neuron < positionOf.length; neuron++) {
    let position = 0;
    for (let axis = 0, rest = neuron, within = 1, between = product(tile); axis < shape.length; axis++) {
      const coordinate = rest % shape[axis];
      position += (coordinate % tile[axis]) * within + Math.floor(coordinate / tile[axis]) * between;
      rest = Math.floor(rest / shape[axis]);
      within *= tile[axis];
      between *= shape[axis] / tile[axis];
    }
    positionOf[neuron] = position;
    neuronAt[position] = neuron;
  }
  return { neuronAt, positionOf };
}

/** Nothing where each neuron's position is its index. */
export function coreOrderOf(
  { network, populations }: Pick<Mapping, "network" | "populations">,
  population: number,
): CoreOrder | undefined {
  return tileOrder(network.populations[population].shape, populations[population].tile);
}
