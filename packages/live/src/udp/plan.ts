import { InputError, quoted } from "@vspin/base";
import type { Network } from "@vspin/network";
import { type Address, ipv4Of, LOOPBACK } from "../address.ts";
import { populationIndex } from "../labels.ts";
import type { UdpOptions } from "../types.ts";

const SPIKE_PORT = 17895;
const NOTIFY_PORT = 19999;

/** A population as the outside sees it: neuron i has the key `key + i`. */
export interface Endpoint {
  population: number;
  label: string;
  size: number;
  key: number;
}

interface Output extends Endpoint {
  /** The IP tag by which a client can ask for these spikes. */
  tag: number;
  to: Address;
}

export interface Input extends Endpoint {
  takes: "spikes" | "rates";
  port?: number;
}

export interface UdpPlan {
  outputs: Output[];
  inputs: Input[];
  clients: Address[];
  listen: string;
}

/** Keys do not follow the mapping, so a program without the database can rely on them. */
function endpointsOf(network: Network, keys: UdpOptions["keys"] = {}): Endpoint[] {
  const largest = network.populations.reduce((most, { size }) => Math.max(most, size), 2 ** 16);
  const stride = 2 ** Math.ceil(Math.log2(largest));
  const endpoints = network.populations.map(({ label, size }, population) => {
    return { population, label, size, key: population * stride };
  });
  for (const [label, key] of Object.entries(keys)) {
    endpoints[populationIndex(network, label, "live key")].key = key;
  }
  return endpoints;
}

function checkKeys(used: Endpoint[]): void {
  const sorted = used.toSorted((a, b) => a.key - b.key);
  for (const [at, { population, label, size, key }] of sorted.entries()) {
    const refuse = (problem: string) =>
      new InputError("live key", `the keys of ${quoted(label)} ${problem}. Give it another key.`);
    const next = sorted[at + 1];
    if (key + size > 2 ** 32) throw refuse("do not fit in 32 bits");
    if (key > 0 && key < size) throw refuse("could be taken for its neurons' indices");
    if (next && next.population !== population && next.key < key + size)
      throw refuse(`overlap those of ${JSON.stringify(next.label)}`);
  }
}

function inputsOf(
  network: Network,
  endpoints: Endpoint[],
  { inputs = [], notify = [] }: UdpOptions,
): Input[] {
  // Clients of the handshake expect to reach every injector.
  const injectors = network.populations
    .filter(({ kind, label }) => kind === "injector" && !inputs.some((input) => input.population === label))
    .map(({ label }) => ({ population: label, port: undefined }));
  return [...inputs, ...(notify.length > 0 ? injectors : [])].map(({ population: label, port }) => {
    const refuse = (problem: string) => new InputError("live input", `${quoted(label)} ${problem}`);
    const population = populationIndex(network, label, "live input");
    const { kind } = network.populations[population];
    if (kind !== "injector" && kind !== "poisson")
      throw refuse("takes no input. Name a SpikeInjector or SpikeSourcePoisson population.");
    if (port === undefined && notify.length === 0)
      throw refuse("cannot be reached. Give it a port, or name a client to notify.");
    return { ...endpoints[population], takes: kind === "injector" ? "spikes" : "rates", port };
  });
}

/** Checks the options against the network, and fills in keys and addresses. */
export async function planUdp(network: Network, options: UdpOptions): Promise<UdpPlan> {
  const endpoints = endpointsOf(network, options.keys);
  const inputs = inputsOf(network, endpoints, options);
  const outputs: Output[] = [];
  for (const { population, host = LOOPBACK, port = SPIKE_PORT } of options.outputs ?? []) {
    const endpoint = endpoints[populationIndex(network, population, "live output")];
    const to = { address: await ipv4Of(host, "live output"), port };
    outputs.push({ ...endpoint, tag: outputs.length + 1, to });
  }
  checkKeys([...inputs, ...outputs]);
  const clients: Address[] = [];
  for (const { host = LOOPBACK, port = NOTIFY_PORT } of options.notify ?? []) {
    clients.push({ address: await ipv4Of(host, "notify"), port });
  }
  return { outputs, inputs, clients, listen: await ipv4Of(options.listen ?? LOOPBACK, "listen") };
}
