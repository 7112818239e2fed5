import { changesWeights, type Network } from "@vspin/network";

/** Figures that every run has. None depends on the host, so equal sweeps give equal tables. */
export const FIGURES = [
  "model_ms",
  "spikes",
  "synaptic_events",
  "boards",
  "cores",
  "overrun_cores",
  "lost_packets",
  "needed_time_scale_factor",
  "total_joules",
  "spike_digest",
] as const;

/** `sweep` comes last, so a row that has all of it was written whole. */
const CLOSING = ["warnings", "error", "run_file", "inputs", "sweep"];
const FIXED = ["run", "seed", "status", ...FIGURES, ...CLOSING];

/** The columns that hold text even where it looks like a number. */
export const TEXT_COLUMNS = ["status", "spike_digest", ...CLOSING];

export const rateColumn = (label: string) => `rate_hz.${label}`;
export const weightColumn = (label: string) => `mean_weight.${label}`;

export function parameterColumn(name: string): string {
  return FIXED.includes(name) || /^\d+$/.test(name) ? `parameter.${name}` : name;
}

/** The projections whose weights change. */
export function learningProjections(network: Network): { label: string; index: number }[] {
  return network.projections.flatMap((projection, index) =>
    changesWeights(projection) ? [{ label: projection.label, index }] : [],
  );
}

/** The figures that depend on what a network holds. */
export function networkColumns(network: Network, withWeights: boolean): string[] {
  return [
    ...network.populations.map(({ label }) => rateColumn(label)),
    ...(withWeights ? learningProjections(network) : []).map(({ label }) => weightColumn(label)),
  ];
}

export function allColumns(parameters: string[], ofNetworks: Iterable<string>): string[] {
  return ["run", ...parameters, "seed", "status", ...ofNetworks, ...FIGURES, ...CLOSING];
}

export function parametersAmong(columns: string[]): string[] {
  return columns.slice(1, columns.indexOf("seed"));
}
