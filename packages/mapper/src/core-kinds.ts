import type { PlacedCore } from "./types.ts";

interface CoreKind {
  /** It updates its slice's neurons or sources, and sends and records their spikes. */
  fires: boolean;
  /** It has the synaptic rows onto its slice, and the ring buffer that they are added into. */
  holdsRows: boolean;
  /** It sends another core's spikes again, under keys of its own, once for each delay stage. */
  repeatsSpikes: boolean;
}

/** What each kind of core does. Ask this instead of comparing a kind's name, so that a new kind is not taken for another. */
export const CORE_KINDS: Record<PlacedCore["kind"], CoreKind> = {
  neuron: { fires: true, holdsRows: true, repeatsSpikes: false },
  source: { fires: true, holdsRows: false, repeatsSpikes: false },
  delay: { fires: false, holdsRows: false, repeatsSpikes: true },
  synapse: { fires: false, holdsRows: true, repeatsSpikes: false },
};
