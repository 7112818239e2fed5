import type { Mapping, PlacedCore, Slice } from "./types.ts";

interface CoreKind {
  /** It updates its slice's neurons or sources, and sends and records their spikes. */
  fires: boolean;
  /** The synaptic rows onto its slice belong to it, with the ring buffer that they are added into. */
  ownsRows: boolean;
  /** It works through the rows of another core, for its share of the senders. */
  servesRows: boolean;
  /** It sends another core's spikes again, under keys of its own, once for each delay stage. */
  repeatsSpikes: boolean;
}

const NOTHING: CoreKind = { fires: false, ownsRows: false, servesRows: false, repeatsSpikes: false };

/** What each kind of core does. Ask this instead of comparing a kind's name, so that a new kind is not taken for another. */
export const CORE_KINDS: Record<PlacedCore["kind"], CoreKind> = {
  neuron: { ...NOTHING, fires: true, ownsRows: true },
  source: { ...NOTHING, fires: true },
  delay: { ...NOTHING, repeatsSpikes: true },
  synapse: { ...NOTHING, servesRows: true },
};

/** Whether a core receives spikes and works through their rows. A neuron core leaves that to its synapse cores. */
export function takesRows(
  { populations }: Pick<Mapping, "populations">,
  { kind, population }: Slice,
): boolean {
  return CORE_KINDS[kind].servesRows || (CORE_KINDS[kind].ownsRows && !populations[population].synapseCores);
}

/** By core: the neuron core that it hands its input to through SDRAM, and so shares a chip with; else itself. */
export function leadCores({
  populations,
  cores,
}: Pick<Mapping, "populations"> & { cores: Slice[] }): number[] {
  const firstCores: number[] = [];
  for (const [core, { population }] of cores.entries()) firstCores[population] ??= core;
  return cores.map(({ kind, population, first }, core) => {
    const served = CORE_KINDS[kind].servesRows ? population : populations[population].feeds;
    return served === undefined ? core : firstCores[served] + first / populations[served].neuronsPerCore;
  });
}
