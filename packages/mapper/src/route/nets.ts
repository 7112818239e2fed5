import { delayTicks } from "@vspin/network";
import { CORE_KINDS } from "../core-kinds.ts";
import { expectedRates } from "../plan/rates.ts";
import type { Mapping, Slice } from "../types.ts";

/** The cores of one population and kind, which share a block of keys, and the cores that need their spikes. */
export interface Net {
  population: number;
  kind: Slice["kind"];
  /** The index of its first core; the others follow. */
  firstCore: number;
  /** The target cores of every sender. */
  shared: number[];
  /** Per sender: its further target cores, ascending, and the packets it is expected to send each second. */
  own: number[][];
  packetsPerS: number[];
}

export type Sliced = Pick<Mapping, "network" | "toolchain" | "populations" | "projections"> & {
  cores: Slice[];
};

/** One net for each population's own cores and one for its delay cores, in the order of the cores. */
export function buildNets(sliced: Sliced): Net[] {
  const { network, cores } = sliced;
  const rates = expectedRates(network);
  const outgoing = network.populations.map((): number[] => []);
  for (const [index, { pre }] of network.projections.entries()) outgoing[pre].push(index);
  const starts = cores.flatMap((core, index) => (core.first === 0 ? index : []));
  const firstCores = starts.filter((index) => CORE_KINDS[cores[index].kind].fires);

  return starts.map((firstCore, ordinal) => {
    const { population, kind } = cores[firstCore];
    const senders = cores.slice(firstCore, starts[ordinal + 1]);
    const { shared, own } = targetsOf(sliced, senders, outgoing[population], firstCores);
    if (CORE_KINDS[kind].fires && sliced.populations[population].delayStages > 0) {
      for (const [sender, targets] of own.entries()) targets.add(firstCore + senders.length + sender);
    }
    const perNeuron = packetsPerNeuron(sliced, senders[0], rates[population]);
    return {
      population,
      kind,
      firstCore,
      shared: [...shared],
      own: own.map((targets) => [...targets].filter((core) => !shared.has(core)).sort((a, b) => a - b)),
      packetsPerS: senders.map(({ first, last }, sender) =>
        shared.size + own[sender].size > 0 ? (last - first + 1) * perNeuron : 0,
      ),
    };
  });
}

export function hasTargets(net: Net, sender: number): boolean {
  return net.shared.length + net.own[sender].length > 0;
}

function targetsOf(sliced: Sliced, senders: Slice[], outgoing: number[], firstCores: number[]) {
  const { network, populations, projections } = sliced;
  const delayed = CORE_KINDS[senders[0].kind].repeatsSpikes;
  const shared = new Set<number>();
  const own = senders.map(() => new Set<number>());
  for (const index of outgoing) {
    if (projections[index][delayed ? "delayedRowWords" : "directRowWords"] === 0) continue;
    const { pre, post, connector, rewiring } = network.projections[index];
    const lastTarget = network.populations[post].size - 1;
    const coreOf = (neuron: number) =>
      firstCores[post] + Math.floor(neuron / populations[post].neuronsPerCore);
    const addRange = (targets: Set<number>, first: number, last: number) => {
      for (let core = coreOf(first); first <= last && core <= coreOf(last); core++) targets.add(core);
    };
    if (rewiring) {
      addRange(shared, 0, lastTarget);
    } else if (connector.type === "OneToOneConnector") {
      for (const [sender, { first, last }] of senders.entries())
        addRange(own[sender], first, Math.min(last, lastTarget));
    } else if (connector.type === "FromListConnector") {
      const ringTicks = 2 ** populations[post].delayBits;
      const mixed = projections[index].directRowWords > 0 && projections[index].delayedRowWords > 0;
      connector.pre.forEach((source, synapse) => {
        const ms = mixed ? connector.delays?.[synapse] : undefined;
        if (ms !== undefined && delayTicks(ms, network.timestepMs) > ringTicks !== delayed) return;
        own[Math.floor(source / populations[pre].neuronsPerCore)].add(coreOf(connector.post[synapse]));
      });
    } else {
      addRange(shared, 0, lastTarget);
    }
  }
  return { shared, own };
}

/** A delay core sends every spike again at every stage, needed or not. */
function packetsPerNeuron({ network, toolchain, populations }: Sliced, core: Slice, rateHz: number): number {
  const tickS = network.timestepMs / 1000;
  const bundled = toolchain.countsInPayload && network.populations[core.population].kind === "poisson";
  const packets = bundled ? -Math.expm1(-rateHz * tickS) / tickS : rateHz;
  return packets * (CORE_KINDS[core.kind].repeatsSpikes ? populations[core.population].delayStages : 1);
}
