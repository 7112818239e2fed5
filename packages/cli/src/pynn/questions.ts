/** What Python asks while a script builds its network. No answer needs a board. */
import { InputError } from "@vspin/base";
import { type CellModel, cellModel, evaluate } from "@vspin/cells";
import { checkConstants, type KernelPlan } from "@vspin/compiler";
import {
  createWiring,
  describeFile,
  type Network,
  type NeuronPopulation,
  ownValues,
  parseNetwork,
} from "@vspin/network";
import { plain } from "../terminal/text.ts";

/** Python has no lists of populations and projections to point into: name the object that the script made. */
function about<Result>(subject: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const field = error.place.replace(/^.*?\w+\[\d+\]\.?/, "");
    throw new InputError(field === "" || field === subject ? subject : `${subject}, ${field}`, error.problem);
  }
}

/** The state that a neuron starts from unless the script says otherwise. It may depend on parameters. */
function initialState(model: CellModel, parameters: Record<string, number>, timestepMs: number) {
  const { constants, state } = model.programs[7];
  const known = new Map([["dt", timestepMs], ...Object.entries(parameters)]);
  for (const { name, value } of [...constants, ...state]) {
    known.set(
      name,
      evaluate(value, (used) => known.get(used) ?? Number.NaN),
    );
  }
  return Object.fromEntries(model.stateNames.map((name) => [name, known.get(name)]));
}

interface CellQuestion {
  subject: string;
  definition: unknown;
  /** By default, the model's own, at a step of 1 ms. */
  parameters?: Record<string, number>;
  timestep_ms?: number;
}

export function describeCell({ subject, definition, parameters, timestep_ms = 1 }: CellQuestion) {
  const model = cellModel(definition, subject);
  return {
    parameters: model.parameters,
    initial_values: initialState(model, parameters ?? model.parameters, timestep_ms),
    receptors: model.receptors,
    recordable: model.recordable,
    conductance_based: model.weightGain !== 1,
  };
}

export type NumberRules = Pick<KernelPlan, "toolchain" | "arithmetic">;

/** Refuses a zero time constant, or a value outside the number format. Python sends no distributions for neurons. */
function checkValues(
  population: NeuronPopulation,
  timestepMs: number,
  rules: NumberRules,
  place: string,
): void {
  const { model, parameters, initialValues, stepsPerTimestep = 1 } = population;
  const plan: KernelPlan = {
    ...{
      model,
      timestepMs: timestepMs / stepsPerTimestep,
      ...rules,
      keepsQuirks: false,
      capacity: 1,
      ringStride: 8,
      exactWeights: false,
    },
    ...{ shared: {}, ringShifts: model.receptors.map(() => null), injected: [], recorded: [] },
  };
  checkConstants(plan, { ...parameters, ...initialValues } as Record<string, number | Float64Array>, place);
}

/** Checks one population, projection or current source, in a network that holds little else. */
export function checkPart(
  { subject, network }: { subject: string; network: unknown },
  rules: NumberRules,
): void {
  const { populations, projections, currentSources, timestepMs } = about(subject, () =>
    parseNetwork(network, {}),
  );
  const [population] = populations;
  if (projections.length + currentSources.length === 0 && population.kind === "neuron") {
    checkValues(population, timestepMs, rules, subject);
  }
}

function drawPairs(network: Network, seed: number) {
  const wiring = createWiring(network, 0, seed);
  const pre: number[] = [];
  const post: number[] = [];
  const weight: number[] = [];
  const delay: number[] = [];
  const own = ownValues(network.projections[0].connector);
  for (let target = 0; target < network.populations[network.projections[0].post].size; target++) {
    const count = wiring.draw(target, own.weights !== undefined);
    for (let at = 0; at < count; at++) {
      pre.push(wiring.sources[at]);
      post.push(target);
      if (own.weights) weight.push(wiring.weights[at]);
      if (own.delays) delay.push(wiring.delays[at]);
    }
  }
  return {
    pre: Uint32Array.from(pre),
    post: Uint32Array.from(post),
    ...(own.weights && { weight: Float64Array.from(weight) }),
    ...(own.delays && { delay: Float64Array.from(delay) }),
  };
}

interface WiringQuestion {
  subject: string;
  connector: unknown;
  /** Of both ends, or of one that is connected to itself. */
  sizes: number[];
  seed: number;
}

/** A connector's connections as lists, for ends that are not whole populations, and for files. */
export function wire({ subject, connector, sizes, seed }: WiringQuestion) {
  const labels = ["pre", "post"].slice(0, sizes.length);
  const populations = labels.map((label, at) => ({ label, size: sizes[at], cell_type: "IF_curr_exp" }));
  const projections = [{ pre: labels[0], post: labels.at(-1), connector }];
  const network = about(subject, () => parseNetwork({ populations, projections }, {}));
  const parsed = network.projections[0].connector;
  if (parsed.type !== "FromListConnector") return drawPairs(network, seed);
  const { pre, post, weights, delays } = parsed;
  // The run will warn of the weights and delays itself, once it has the whole projection.
  const warnings = network.warnings.filter(({ message }) => !message.startsWith("Projection"));
  const said = {
    warnings: warnings.map(({ message }) => plain(message)),
    files: network.files?.map(describeFile).map(plain),
  };
  return { pre, post, ...said, ...(weights && { weight: weights }), ...(delays && { delay: delays }) };
}
