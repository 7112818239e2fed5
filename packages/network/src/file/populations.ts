import { nearestName, unknownName } from "@vspin/base";
import { CELL_TYPES, type CellModel, cellModel } from "@vspin/cells";
import type { NeuronPopulation, Population, Value } from "../types.ts";
import { isList } from "./fields.ts";
import { parseGrid } from "./grids.ts";
import type { Place } from "./place.ts";
import type { FileParameters, FilePopulation, NetworkFile } from "./schema.ts";
import { labelsOf } from "./scope.ts";
import { parsePoissonValues, parseSchedule, parseSpikeTimes, refuseOthers } from "./sources.ts";
import { finiteList, indexOfName, parseValue, refuseNegative } from "./values.ts";

const SOURCE_TYPES = [
  "SpikeSourceArray",
  "SpikeSourcePoisson",
  "SpikeSourcePoissonVariable",
  "SpikeInjector",
];
const POISSON_DEFAULTS = { rate: 1, start: 0, duration: Infinity };

type Cell = Pick<NeuronPopulation, "model" | "definition">;
type Common = Omit<Extract<Population, { kind: "injector" }>, "kind">;

export function parsePopulations(file: NetworkFile, timestepMs: number, root: Place): Population[] {
  const cells = ownCells(file, root.at("cell_types"));
  const labels = labelsOf(file.populations, (_, index) => `population${index}`, root.at("populations"));
  const populations = file.populations.map((entry, index) => {
    const place = root.at("populations", index);
    const cell = cellOf(entry.cell_type, cells, place.at("cell_type"));
    const common: Common = {
      label: labels[index],
      size: entry.size,
      cellType: cell?.model.name ?? String(entry.cell_type),
      ...parseGrid(entry, place),
      placement: entry.placement,
      expectedRateHz: entry.expected_rate_hz,
      seed: entry.seed,
    };
    const population = cell
      ? { ...neuronsOf(entry, common, cell, place), synapseCores: entry.synapse_cores }
      : sourceOf(entry, common, timestepMs, place);
    refuseMisplaced(entry, population, place);
    return population;
  });
  limitPerCore(file, populations, root.at("neurons_per_core"));
  return populations;
}

function ownCells(file: NetworkFile, place: Place): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  for (const [name, fields] of Object.entries(file.cell_types ?? {})) {
    if ([...SOURCE_TYPES, ...CELL_TYPES].includes(name)) {
      throw place.at(name).error("a built-in cell type has this name. Use another.");
    }
    const definition = { name, ...fields };
    cells.set(name, { definition, model: cellModel(definition, place.at(name).name) });
  }
  return cells;
}

/** Undefined for a spike source. Adds built-in cells to `cells` as they are met. */
function cellOf(type: FilePopulation["cell_type"], cells: Map<string, Cell>, place: Place): Cell | undefined {
  if (typeof type !== "string") return { definition: type, model: cellModel(type, place.name) };
  if (SOURCE_TYPES.includes(type)) return undefined;
  const others = [...cells.keys(), ...SOURCE_TYPES];
  // A name that is no built-in's either gets its suggestion from every kind of cell type.
  if (
    !cells.has(type) &&
    others.includes(nearestName(type, [...CELL_TYPES, ...others]) ?? "") &&
    !CELL_TYPES.includes(type)
  ) {
    throw place.error(unknownName("cell type", type, [...CELL_TYPES, ...others]));
  }
  if (!cells.has(type)) cells.set(type, { model: cellModel(type, place.name) });
  return cells.get(type);
}

function neuronsOf(entry: FilePopulation, common: Common, cell: Cell, place: Place): NeuronPopulation {
  const { model } = cell;
  const given = Object.entries(entry.parameters ?? {});
  // sPyNNaker's cells take their initial state among their parameters too.
  const isState = ([name]: [string, unknown]) =>
    model.stateNames.includes(name) && !Object.hasOwn(model.parameters, name);
  const [state, parameters] = [given.filter(isState), given.filter((one) => !isState(one))].map(
    Object.fromEntries,
  );
  return {
    kind: "neuron",
    ...common,
    ...cell,
    stepsPerTimestep: entry.steps_per_timestep,
    parameters: {
      ...model.parameters,
      ...parseParameters(parameters, model, common.size, place.at("parameters")),
    },
    initialValues: {
      ...parseState(state, model, common.size, place.at("parameters")),
      ...parseState(entry.initial_values ?? {}, model, common.size, place.at("initial_values")),
    },
    maxExpectedSummedWeight: summedWeightsOf(entry, model, place.at("max_expected_summed_weight")),
  };
}

export function parseParameters(given: FileParameters, model: CellModel, size: number, place: Place) {
  const known = Object.keys(model.parameters);
  const state = Object.keys(given).find((name) => !known.includes(name) && model.stateNames.includes(name));
  if (state)
    throw place.at(state).error('this is state, not a parameter. Change it with an "initialize" step.');
  return valuesOf(given, "parameter", known, size, place);
}

export function parseState(given: FileParameters, model: CellModel, size: number, place: Place) {
  return valuesOf(given, "state variable", model.stateNames, size, place);
}

function valuesOf(given: FileParameters, kind: string, known: string[], size: number, place: Place) {
  const values: Record<string, Value> = {};
  for (const [name, data] of Object.entries(given)) {
    indexOfName(kind, name, known, place.at(name));
    values[name] = parseValue(data, size, place.at(name));
  }
  return values;
}

function summedWeightsOf(entry: FilePopulation, { receptors }: CellModel, place: Place) {
  const given = entry.max_expected_summed_weight;
  if (given === undefined) return undefined;
  if (typeof given === "number") return Object.fromEntries(receptors.map((name) => [name, given]));
  if (!isList(given)) {
    for (const name of Object.keys(given)) indexOfName("receptor", name, receptors, place.at(name));
    return given;
  }
  if (given.length !== receptors.length)
    throw place.error(`give one number for each of ${receptors.join(", ")}.`);
  const sums = refuseNegative(finiteList(given, place), place);
  return Object.fromEntries(receptors.map((name, index) => [name, sums[index]]));
}

function sourceOf(entry: FilePopulation, common: Common, timestepMs: number, owner: Place): Population {
  const [given, place] = [entry.parameters ?? {}, owner.at("parameters")];
  const poisson = {
    kind: "poisson",
    ...common,
    parameters: POISSON_DEFAULTS,
    maxRateHz: entry.max_rate_hz,
  } as const;
  switch (entry.cell_type) {
    case "SpikeSourceArray": {
      const source = { ...common, ...(entry.repeat_ms !== undefined && { repeatMs: entry.repeat_ms }) };
      if (source.repeatMs !== undefined && source.repeatMs < timestepMs)
        throw owner.at("repeat_ms").error(`give at least one step, which is ${timestepMs} ms.`);
      return { kind: "array", ...source, spikeTimes: parseSpikeTimes(given, source, timestepMs, place) };
    }
    case "SpikeSourcePoisson":
      return {
        ...poisson,
        parameters: { ...POISSON_DEFAULTS, ...parsePoissonValues(given, common.size, timestepMs, place) },
      };
    case "SpikeSourcePoissonVariable":
      return { ...poisson, schedule: parseSchedule(given, common.size, timestepMs, place) };
    default:
      refuseOthers(given, [], place);
      return { kind: "injector", ...common };
  }
}

function refuseMisplaced(entry: FilePopulation, { kind }: Population, place: Place): void {
  if (kind !== "poisson" && entry.max_rate_hz !== undefined) {
    throw place
      .at("max_rate_hz")
      .error("only a Poisson source has this. Use expected_rate_hz, or remove it.");
  }
  if (kind !== "array" && entry.repeat_ms !== undefined)
    throw place.at("repeat_ms").error("only a SpikeSourceArray has this. Remove it.");
  if (kind === "neuron") return;
  if (Object.keys(entry.initial_values ?? {}).length > 0) {
    throw place.at("initial_values").error("a spike source has no state. Remove this.");
  }
  if (entry.steps_per_timestep !== undefined) {
    throw place.at("steps_per_timestep").error("a spike source has no equations to update. Remove this.");
  }
  for (const field of ["max_expected_summed_weight", "synapse_cores"] as const) {
    if (entry[field] !== undefined)
      throw place.at(field).error("a spike source takes no input. Remove this.");
  }
}

/** A population's own limit comes first, then one under its label, then one under its cell type. */
function limitPerCore(file: NetworkFile, populations: Population[], place: Place): void {
  const given = file.neurons_per_core ?? {};
  const limits = new Map(typeof given === "number" ? [] : Object.entries(given));
  const names = populations.flatMap(({ label, cellType }) => [label, cellType]);
  const known = new Set([...names, ...Object.keys(file.cell_types ?? {}), ...CELL_TYPES, ...SOURCE_TYPES]);
  for (const name of limits.keys()) {
    if (!known.has(name)) throw place.at(name).error(unknownName("cell type or population", name, known));
  }
  for (const [index, population] of populations.entries()) {
    const asWritten = file.populations[index].cell_type;
    const byType =
      limits.get(typeof asWritten === "string" ? asWritten : "") ?? limits.get(population.cellType);
    population.neuronsPerCore ??=
      typeof given === "number" ? given : (limits.get(population.label) ?? byType);
  }
}
