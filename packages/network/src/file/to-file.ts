import type {
  Connector,
  CurrentSource,
  Distribution,
  Lists,
  Network,
  NeuronPopulation,
  PoissonPopulation,
  Population,
  Projection,
  Step,
  Value,
} from "../types.ts";
import { isLocal } from "../wiring/stencil.ts";
import type { FileDistribution, FileValue } from "./fields.ts";
import { stencilToFile } from "./grids.ts";
import {
  type FileConnector,
  type FileCurrentSource,
  type FileParameters,
  type FilePopulation,
  type FileProjection,
  type FileStep,
  FORMAT_VERSION,
  type NetworkFile,
} from "./schema.ts";
import { shortNumber } from "./values.ts";

/** The file form of a network, with its files' content inline. Parsing it gives the same network again. */
export function networkToFile(network: Network): NetworkFile {
  const { populations, settings, timestepMs } = network;
  return present({
    format_version: FORMAT_VERSION,
    title: network.title,
    timestep_ms: timestepMs,
    toolchain: network.toolchain,
    arithmetic: network.arithmetic,
    time_scale_factor: network.timeScaleFactor,
    settings: {
      spikes_per_second: settings.spikesPerSecond,
      ring_buffer_sigma: settings.ringBufferSigma,
      incoming_spike_buffer_size: settings.incomingSpikeBufferSize,
      drop_late_spikes: settings.dropLateSpikes,
    },
    populations: populations.map(populationToFile),
    projections: network.projections.map((projection) => projectionToFile(projection, populations)),
    current_sources: network.currentSources.map((source) => currentToFile(source, populations)),
    record: network.recorders.map(({ population, variable, neurons, intervalTicks }) =>
      present({
        population: populations[population].label,
        variables: [variable],
        neurons,
        sampling_interval_ms: shortNumber(intervalTicks * timestepMs),
      }),
    ),
    steps: network.steps.map((step) => stepToFile(step, populations)),
  });
}

/** Not every format can hold undefined. */
function present<const Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

function populationToFile(population: Population): FilePopulation {
  const neurons = population.kind === "neuron" ? population : undefined;
  return present({
    label: population.label,
    size: population.size,
    cell_type: neurons?.definition ?? population.cellType,
    parameters: parametersOf(population),
    initial_values: neurons && valuesToFile(neurons.initialValues),
    shape: population.shape,
    neurons_per_core: population.tile ?? population.neuronsPerCore,
    steps_per_timestep: neurons?.stepsPerTimestep,
    synapse_cores: neurons?.synapseCores,
    placement: population.placement,
    expected_rate_hz: population.expectedRateHz,
    max_rate_hz: population.kind === "poisson" ? population.maxRateHz : undefined,
    repeat_ms: population.kind === "array" ? population.repeatMs : undefined,
    max_expected_summed_weight: neurons?.maxExpectedSummedWeight,
    seed: population.seed,
  });
}

function parametersOf(population: Population): FileParameters {
  if (population.kind === "injector") return {};
  if (population.kind === "array") return { spike_times: split(population.spikeTimes) };
  if (population.kind === "poisson" && population.schedule) return scheduleToFile(population.schedule);
  return valuesToFile(population.parameters);
}

function scheduleToFile({
  rates,
  starts,
  durations,
}: NonNullable<PoissonPopulation["schedule"]>): FileParameters {
  return { rates: split(rates), starts: split(starts), durations: split(durations) };
}

function split({ offsets, values }: Lists): Float64Array[] {
  return Array.from(offsets.subarray(1), (end, list) => values.slice(offsets[list], end));
}

function valuesToFile(values: Record<string, Value>): Record<string, FileValue> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      value instanceof Float64Array ? value : scalarToFile(value),
    ]),
  );
}

function scalarToFile(value: number | Distribution): number | FileDistribution {
  if (typeof value === "number") return value;
  return { distribution: value.distribution, ...value.parameters } as FileDistribution;
}

function projectionToFile(projection: Projection, populations: Population[]): FileProjection {
  const post = populations[projection.post];
  const { kind = "change" } = projection.control ?? {};
  const receptor = post.kind === "neuron" ? post.model.receptors[projection.receptor] : undefined;
  return present({
    label: projection.label,
    pre: populations[projection.pre].label,
    post: post.label,
    receptor_type: kind === "change" ? receptor : kind,
    connector: connectorToFile(projection.connector, post as NeuronPopulation),
    synapse: {
      ...projection.definition,
      ...(!isLocal(projection.connector) && { weight: scalarToFile(projection.weight) }),
      delay: scalarToFile(projection.delay),
    },
    seed: projection.seed,
  });
}

function connectorToFile(connector: Connector, post: NeuronPopulation): FileConnector {
  if (isLocal(connector) || connector.type === "KernelConnector") return stencilToFile(connector, post);
  if (!("allowSelfConnections" in connector)) return present(connector);
  const self = { allow_self_connections: connector.allowSelfConnections };
  switch (connector.type) {
    case "AllToAllConnector":
      return { type: connector.type, ...self };
    case "FixedProbabilityConnector":
      return { type: connector.type, p_connect: connector.pConnect, ...self };
    default:
      return { type: connector.type, n: connector.n, with_replacement: connector.withReplacement, ...self };
  }
}

function currentToFile(source: CurrentSource, populations: Population[]): FileCurrentSource {
  const { type, ...parameters } = source.waveform;
  const population = populations[source.population];
  const compartment =
    population.kind === "neuron" ? population.model.compartments[source.compartment] : undefined;
  const file = { type, parameters, population: population.label, neurons: source.neurons, compartment };
  return present(file) as FileCurrentSource;
}

function stepToFile(step: Step, populations: Population[]): FileStep {
  if (step.op === "run" || step.op === "reset") return step;
  if (step.op === "currents") {
    return {
      op: step.op,
      current_sources: step.currentSources.map((source) => currentToFile(source, populations)),
    };
  }
  const [population, values] = [populations[step.population].label, valuesToFile(step.values)];
  if (step.op === "initialize") return { op: step.op, population, values };
  if (step.spikeTimes) return { op: step.op, population, values: { spike_times: split(step.spikeTimes) } };
  return { op: step.op, population, values: step.schedule ? scheduleToFile(step.schedule) : values };
}
