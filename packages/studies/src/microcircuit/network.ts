import { NetworkBuilder, type Run } from "@vspin/api";
import { roundHalfEven } from "@vspin/base";
import { type Given, numberIn, oneOf, readParameters, wholeIn } from "../frame/parameters.ts";
import { LAYERS, type Layer, PATHWAYS, UNIT_WEIGHT } from "./anatomy.ts";
import { PUBLISHED_TIME_SCALE } from "./board.ts";

/** `scale` applies to the cells and to the inputs of each. Without `synapse_cores` the toolchain chooses. */
export const PARAMETERS = {
  scale: numberIn(0.001, 10, 1),
  drive: oneOf("dc", "poisson"),
  synapse_cores: wholeIn(0, 15, -1),
};

const CELL = {
  cm: 0.25,
  tau_m: 10,
  v_rest: -65,
  v_reset: -65,
  v_thresh: -50,
  tau_refrac: 2,
  tau_syn_E: 0.5,
  tau_syn_I: 0.5,
};
const BACKGROUND_HZ = 8;
const TAU_SYN_S = CELL.tau_syn_E / 1000;

export default function microcircuit(given: Given): NetworkBuilder {
  const { scale, drive, synapse_cores } = readParameters(given, PARAMETERS);
  const title = `Cortical microcircuit, scale ${scale}, ${drive === "dc" ? "DC" : "Poisson"} drive`;
  const network = new NetworkBuilder({ title, timestepMs: 0.1, timeScaleFactor: PUBLISHED_TIME_SCALE });
  // Fewer inputs, each stronger by the root of that, keep the variance of a cell's input.
  const strength = 1 / Math.sqrt(scale);

  for (const layer of LAYERS) {
    const population = network.population({
      label: layer.label,
      size: roundHalfEven(scale * layer.size),
      cellType: "IF_curr_exp",
      parameters: { ...CELL, i_offset: offsetOf(layer, scale, drive) },
      initialValues: { v: { distribution: "normal", mu: layer.v, sigma: layer.vDeviation } },
      expectedRateHz: layer.rateHz,
      synapseCores: synapse_cores < 0 ? undefined : synapse_cores,
    });
    network.record(population, "spikes");
  }
  for (const { pre, post, synapses, weight, delay } of PATHWAYS) {
    const size = strength * Math.abs(weight);
    network.projection({
      pre: pre.label,
      post: post.label,
      receptorType: weight > 0 ? "excitatory" : "inhibitory",
      connector: {
        type: "FixedTotalNumberConnector",
        n: roundHalfEven(scale * scale * synapses),
        with_replacement: true,
      },
      synapse: { weight: normalAbove(0, size, size / 10), delay: normalAbove(0.05, delay, delay / 2) },
    });
  }
  if (drive === "poisson") for (const layer of LAYERS) addBackground(network, layer, scale, strength);
  return network.run(1000);
}

/** The steady current at which a cell without other input reaches its threshold, in nA. */
const RHEOBASE = ((CELL.v_thresh - CELL.v_rest) * CELL.cm) / CELL.tau_m;

/** Explains the silence of a small circuit under DC drive. */
export function describeRun({ mapping: { network } }: Run): string[] {
  const driven = network.populations.some(
    (population) =>
      population.kind === "poisson" ||
      (population.kind === "neuron" &&
        population.label.endsWith("E") &&
        Number(population.parameters.i_offset) > RHEOBASE),
  );
  return driven
    ? []
    : ["At this scale DC drive leaves every excitatory cell below threshold. Add --set drive=poisson."];
}

/** A draw below `low` is made again. */
function normalAbove(low: number, mu: number, sigma: number) {
  return { distribution: "normal_clipped", mu, sigma, low, high: Infinity } as const;
}

/** The steady current in nA: the drive if it is DC, and the part of the mean input that scaling down took away. */
function offsetOf(layer: Layer, scale: number, drive: "dc" | "poisson"): number {
  const outside = BACKGROUND_HZ * layer.inputs * UNIT_WEIGHT * TAU_SYN_S;
  const local = PATHWAYS.filter(({ post }) => post === layer)
    .map(({ pre, synapses, weight }) => (synapses / layer.size) * weight * pre.rateHz * TAU_SYN_S)
    .reduce((sum, current) => sum + current);
  const lost = 1 - Math.sqrt(scale);
  return drive === "dc" ? outside + lost * local : lost * (outside + local);
}

function addBackground(network: NetworkBuilder, layer: Layer, scale: number, strength: number): void {
  const pre = network.population({
    label: `background${layer.label}`,
    size: roundHalfEven(scale * layer.size),
    cellType: "SpikeSourcePoisson",
    parameters: { rate: BACKGROUND_HZ * roundHalfEven(scale * layer.inputs) },
  });
  const synapse = { weight: strength * UNIT_WEIGHT, delay: 1.5 };
  network.projection({
    pre,
    post: layer.label,
    receptorType: "excitatory",
    connector: { type: "OneToOneConnector" },
    synapse,
  });
}
