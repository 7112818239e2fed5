import { type LiveRun, type LiveRunOptions, simulateLive as simulateLiveChecked } from "@vspin/live";
import {
  buildNetwork as build,
  type Network,
  type NetworkParameters,
  type NetworkSource,
} from "@vspin/network";
import { type MapDocument, mapDocument } from "@vspin/profiler";
import {
  checkOptions,
  type PlanOptions,
  planRun,
  type Run,
  type RunOptions,
  simulate as simulateChecked,
} from "@vspin/simulator";

/** Checks a builder, the file's form, or a function of parameters that returns either. */
export function buildNetwork(source: NetworkSource, parameters: NetworkParameters = {}): Promise<Network> {
  return build(source, parameters);
}

/** Only a checked network has `recorders`: a builder keeps its own private, and the file form has `record`. */
async function checked(network: Network | NetworkSource): Promise<Network> {
  const isChecked = Array.isArray((network as Partial<Network> | undefined)?.recorders);
  return isChecked ? (network as Network) : buildNetwork(network as NetworkSource);
}

/** Maps, loads and runs a network, as `vspin run` does. */
export async function simulate(network: Network | NetworkSource, options: RunOptions = {}): Promise<Run> {
  return simulateChecked(await checked(network), options);
}

/** Runs at the board's pace, with spikes going out and coming in through callbacks or UDP. */
export async function simulateLive(
  network: Network | NetworkSource,
  options: LiveRunOptions = {},
): Promise<LiveRun> {
  return simulateLiveChecked(await checked(network), options);
}

/** Maps a network without running it, and returns what `vspin map --json` prints. */
export async function mapNetwork(
  network: Network | NetworkSource,
  options: PlanOptions = {},
): Promise<MapDocument> {
  checkOptions(options);
  return mapDocument(planRun(await checked(network), options));
}
