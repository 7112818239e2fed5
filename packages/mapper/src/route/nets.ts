import { delayTicks, isLocal, type Stencil, stencilOf } from "@vspin/network";
import { CORE_KINDS, takesRows } from "../core-kinds.ts";
import { expectedRates } from "../plan/rates.ts";
import { coreOrderOf } from "../plan/tiles.ts";
import type { Mapping, Slice } from "../types.ts";
import { type Deal, dealsOf, receiverOf } from "./deals.ts";
import { coresReached } from "./stencils.ts";

/** Neighbouring cores of one population and kind, with a block of keys, and the cores that need their spikes. */
export interface Net {
  population: number;
  kind: Slice["kind"];
  /** The index of its first core; the others follow. */
  firstCore: number;
  /** That core's place among those of its population and kind. */
  firstSender: number;
  /** The target cores of every sender. */
  shared: number[];
  /** Per sender: its further target cores, ascending, and the packets it is expected to send each second. */
  own: number[][];
  packetsPerS: number[];
}

export type Sliced = Pick<Mapping, "network" | "toolchain" | "populations" | "projections"> & {
  cores: Slice[];
};

/** Where the cores of each population that take its spikes are. */
interface Receivers {
  /** The first of those of the slice that holds a position. */
  coreOf(position: number): number;
  /** How many each slice has, side by side. */
  perSlice: number;
  deals?: ReturnType<typeof dealsOf>;
  /** Whether they learn, and no projection brings them their own neurons' spikes. */
  needsFeedback: boolean;
}

/**
 * The nets of each population's own cores and of its delay cores, in the order of the cores. They are cut wherever
 * some target's synapse cores take turns, so that all senders of a net have the same shared targets.
 */
export function buildNets(sliced: Sliced): Net[] {
  const { network, cores, populations } = sliced;
  const rates = expectedRates(network);
  const outgoing = network.populations.map((): number[] => []);
  for (const [index, { pre }] of network.projections.entries()) outgoing[pre].push(index);
  const starts = cores.flatMap(({ kind, population }, index) =>
    kind === cores[index - 1]?.kind && population === cores[index - 1].population ? [] : index,
  );
  const receivers = receiversOf(sliced, starts);

  return starts.flatMap((firstCore, ordinal) => {
    const { population, kind } = cores[firstCore];
    const { fires, repeatsSpikes } = CORE_KINDS[kind];
    if (!fires && !repeatsSpikes) return [];
    const senders = cores.slice(firstCore, starts[ordinal + 1]);
    const sent = populations[population].feeds === undefined ? outgoing[population] : [];
    const { flooded, own } = targetsOf(sliced, senders, sent, receivers);
    if (fires && populations[population].delayStages > 0) {
      for (const [sender, targets] of own.entries()) targets.add(firstCore + senders.length + sender);
    }
    if (fires) addFeedback(sliced, senders, own, receivers[population]);
    const perNeuron = packetsPerNeuron(sliced, senders[0], rates[population]);
    const run = flooded.reduce((least, { deal }) => Math.min(least, deal?.run ?? Infinity), senders.length);

    return Array.from({ length: Math.ceil(senders.length / run) }, (_, part): Net => {
      const firstSender = part * run;
      const shared = new Set(
        flooded.flatMap(({ leads, deal }) => leads.map((lead) => lead + turnOf(deal, firstSender))),
      );
      const further = own.slice(firstSender, firstSender + run);
      return {
        population,
        kind,
        firstCore: firstCore + firstSender,
        firstSender,
        shared: [...shared],
        own: further.map((targets) => [...targets].filter((core) => !shared.has(core)).sort((a, b) => a - b)),
        packetsPerS: further.map((targets, sender) => {
          const { first, last } = senders[firstSender + sender];
          return shared.size + targets.size > 0 ? (last - first + 1) * perNeuron : 0;
        }),
      };
    });
  });
}

/** Whether a projection's targets need the packets of its sources' delay cores, or else those of the sources themselves. */
export function needsPackets(
  { network, projections, toolchain }: Pick<Sliced, "network" | "projections" | "toolchain">,
  index: number,
  delayed: boolean,
): boolean {
  const { expectedSynapses, delayedShare, directRowWords, delayedRowWords } = projections[index];
  if (isLocal(network.projections[index].connector))
    return expectedSynapses > 0 && delayedShare === Number(delayed);
  if (delayed) return delayedRowWords > 0;
  return directRowWords > 0 || (toolchain.routesEveryStage && delayedRowWords > 0);
}

export function hasTargets(net: Net, sender: number): boolean {
  return net.shared.length + net.own[sender].length > 0;
}

function turnOf(deal: Deal | undefined, sender: number): number {
  return deal ? receiverOf(deal, sender) : 0;
}

/** By population; nothing for sources. */
function receiversOf(sliced: Sliced, starts: number[]): Receivers[] {
  const receivers: Receivers[] = [];
  const { projections } = sliced.network;
  const learning = new Set(projections.flatMap(({ post, plasticity }) => (plasticity ? post : [])));
  const recurrent = new Set(projections.flatMap(({ pre, post }) => (pre === post ? post : [])));
  for (const start of starts.filter((core) => takesRows(sliced, sliced.cores[core]))) {
    const { population } = sliced.cores[start];
    const { neuronsPerCore, synapseCores: perSlice = 1 } = sliced.populations[population];
    receivers[population] = {
      coreOf: (neuron) => start + perSlice * Math.floor(neuron / neuronsPerCore),
      perSlice,
      deals: perSlice > 1 ? dealsOf(sliced, population, perSlice) : undefined,
      needsFeedback: learning.has(population) && !recurrent.has(population),
    };
  }
  return receivers;
}

/** Synapse cores that learn hear of their own neurons' spikes by packet. */
function addFeedback(
  { populations }: Sliced,
  senders: Slice[],
  own: Set<number>[],
  receivers?: Receivers,
): void {
  if (!receivers?.needsFeedback || !populations[senders[0].population].synapseCores) return;
  for (const [sender, { first }] of senders.entries()) {
    for (let turn = 0; turn < receivers.perSlice; turn++) own[sender].add(receivers.coreOf(first) + turn);
  }
}

function targetsOf(sliced: Sliced, senders: Slice[], outgoing: number[], receivers: Receivers[]) {
  const { network, populations, projections } = sliced;
  const delayed = CORE_KINDS[senders[0].kind].repeatsSpikes;
  /** The populations that every sender reaches throughout, with the first receiver of each slice. */
  const flooded: { leads: number[]; deal?: Deal }[] = [];
  const own = senders.map(() => new Set<number>());
  for (const index of outgoing) {
    if (!needsPackets(sliced, index, delayed)) continue;
    const { pre, post, connector, rewiring } = network.projections[index];
    const lastTarget = network.populations[post].size - 1;
    const { coreOf, perSlice, deals } = receivers[post];
    const deal = deals?.get(pre)?.[delayed ? "delayed" : "direct"];
    const leadsOf = (first: number, last: number) =>
      Array.from(
        { length: first > last ? 0 : (coreOf(last) - coreOf(first)) / perSlice + 1 },
        (_, slice) => coreOf(first) + slice * perSlice,
      );
    const [from, to] = [pre, post].map((end) => coreOrderOf(sliced, end));
    const coreOfNeuron = (neuron: number) => coreOf(to ? to.positionOf[neuron] : neuron);
    const join = (source: number, target: number) => {
      const sender = Math.floor((from ? from.positionOf[source] : source) / populations[pre].neuronsPerCore);
      own[sender].add(coreOfNeuron(target) + turnOf(deal, sender));
    };
    if (rewiring) {
      flooded.push({ leads: leadsOf(0, lastTarget), deal });
    } else if (connector.type === "ConvolutionConnector" && !connector.floods) {
      const stencil = stencilOf(network, network.projections[index]) as Stencil;
      for (const [sender, cores] of coresReached(
        stencil,
        senders,
        from,
        coreOfNeuron,
        lastTarget + 1,
      ).entries())
        for (const core of cores) own[sender].add(core);
    } else if (connector.type === "OneToOneConnector" && (from || to)) {
      for (let neuron = 0; neuron < projections[index].expectedSynapses; neuron++) join(neuron, neuron);
    } else if (connector.type === "OneToOneConnector") {
      for (const [sender, { first, last }] of senders.entries())
        for (const lead of leadsOf(first, Math.min(last, lastTarget)))
          own[sender].add(lead + turnOf(deal, sender));
    } else if (connector.type === "FromListConnector") {
      const ringTicks = 2 ** populations[post].delayBits;
      const { directRowWords, delayedRowWords } = projections[index];
      const mixed = directRowWords > 0 && delayedRowWords > 0 && !sliced.toolchain.routesEveryStage;
      connector.pre.forEach((source, synapse) => {
        const ms = mixed ? connector.delays?.[synapse] : undefined;
        if (ms !== undefined && delayTicks(ms, network.timestepMs) > ringTicks !== delayed) return;
        join(source, connector.post[synapse]);
      });
    } else {
      flooded.push({ leads: leadsOf(0, lastTarget), deal });
    }
  }
  return { flooded, own };
}

/** A delay core sends every spike again at every stage, needed or not. */
function packetsPerNeuron({ network, toolchain, populations }: Sliced, core: Slice, rateHz: number): number {
  const tickS = network.timestepMs / 1000;
  const bundled = toolchain.countsInPayload && network.populations[core.population].kind === "poisson";
  const packets = bundled ? -Math.expm1(-rateHz * tickS) / tickS : rateHz;
  return packets * (CORE_KINDS[core.kind].repeatsSpikes ? populations[core.population].delayStages : 1);
}
