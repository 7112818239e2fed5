import { Random } from "../random/random.ts";
import { samplerOf } from "../random/samplers.ts";
import { streamSeed } from "../random/seed.ts";
import type { Distribution, Network, Wiring } from "../types.ts";
import { rowDrawOf, type SourceDraw, sourceDrawOf } from "./connectors.ts";
import { shapeOf } from "./shape.ts";
import { isLocal, ownValues, type Stencil, stencilOf, synapsesOnto } from "./stencil.ts";

const FIRST_CAPACITY = 64;

/** `rows` are the places of the target's synapses among a connector's own values, if it has any. */
type ValueDraw = (target: number, rows: Uint32Array, into: Float64Array, count: number) => void;

/**
 * Prepares to draw a projection's synapses. Sources, weights and delays each have a stream per target, named by
 * the projection's label. Preparing can take a pass over all targets, so keep the result.
 */
export function createWiring(network: Network, projectionIndex: number, seed: number): Wiring {
  const projection = network.projections[projectionIndex];
  const { connector } = projection;
  const shape = shapeOf(network, projection);
  const owner = projection.seed === undefined ? [projection.label] : [];
  const streams = (name: string) => new Random(streamSeed(projection.seed ?? seed, name, ...owner));
  const list = connector.type === "FromListConnector" ? connector : undefined;
  const stencil = stencilOf(network, projection);
  let taps = new Uint32Array(0);
  const drawTaps: SourceDraw = (target, into) => {
    if (taps.length < into.length) taps = new Uint32Array(into.length);
    return synapsesOnto(stencil as Stencil, target, into, taps);
  };
  const drawSources =
    connector.type === "FromListConnector"
      ? rowDrawOf(connector.post, shape)
      : isLocal(connector) || connector.type === "KernelConnector"
        ? drawTaps
        : sourceDrawOf(connector, shape, streams("sources"));
  const own = ownValues(connector);
  const drawWeights = valueDrawOf(own.weights ?? projection.weight, streams("weights"));
  const drawDelays = valueDrawOf(own.delays ?? projection.delay, streams("delays"));

  /** A list's synapses are first drawn as its rows. */
  const drawRows = (target: number): number => {
    const count = drawSources(target, wiring.sources);
    if (count <= wiring.sources.length) return count;
    Object.assign(wiring, arraysOf(Math.ceil(count * 1.25)));
    return drawSources(target, wiring.sources);
  };
  const toSources = (count: number): number => {
    const { sources } = wiring;
    if (list) for (let index = 0; index < count; index++) sources[index] = list.pre[sources[index]];
    return count;
  };
  const wiring: Wiring = {
    ...arraysOf(FIRST_CAPACITY),
    drawSources: (target) => toSources(drawRows(target)),
    draw(target, withWeights) {
      const count = drawRows(target);
      const rows = stencil ? taps : wiring.sources;
      if (withWeights) drawWeights(target, rows, wiring.weights, count);
      drawDelays(target, rows, wiring.delays, count);
      return toSources(count);
    },
  };
  return wiring;
}

function arraysOf(capacity: number): Pick<Wiring, "sources" | "weights" | "delays"> {
  return {
    sources: new Uint32Array(capacity),
    weights: new Float64Array(capacity),
    delays: new Float64Array(capacity),
  };
}

function valueDrawOf(value: number | Distribution | Float64Array, random: Random): ValueDraw {
  if (typeof value !== "number" && !("distribution" in value)) {
    return (_, rows, into, count) => {
      for (let index = 0; index < count; index++) into[index] = value[rows[index]];
    };
  }
  const sample = samplerOf(value);
  return (target, _, into, count) => {
    random.restart(target);
    sample(random, into, count);
  };
}
