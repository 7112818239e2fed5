import type { Job, Setup } from "../engine/setup.ts";
import { Ring, ringShape } from "./ring.ts";

/** The entries per receptor that the low half of a word can tell apart. */
export const BANK_ENTRIES = 2 ** 16;

/** Whether all of a population's input is added in the tick in which it is due, so that one slot is ring enough. */
export function needsOneSlot(
  job: Pick<Job, "mapping" | "exactWeights"> & Partial<Pick<Job, "timing">>,
  population: number,
): boolean {
  if (job.timing !== "ideal" || job.exactWeights) return false;
  return !job.mapping.network.projections.some(({ post, plasticity }) => post === population && plasticity);
}

/** A ring for each of a thread's neuron cores, by slot. Those of one slot lie side by side in banks. */
export function allocateRings(setup: Setup): Ring[] {
  const { arena, mapping } = setup;
  const oneSlot = mapping.populations.map((_, population) => needsOneSlot(setup, population));
  const receptors = mapping.populations.reduce((most, { typeBits }) => Math.max(most, 2 ** typeBits), 1);
  const rings: Ring[] = [];
  let bank: Ring | undefined;
  let used = 0;
  for (const [slot, core] of setup.cores.entries()) {
    const { kind, population } = mapping.cores[core];
    if (kind !== "neuron") continue;
    const shape = ringShape(mapping.populations[population]);
    if (!oneSlot[population]) {
      rings[slot] = Ring.whole(arena, shape, setup.exactWeights ?? false);
      continue;
    }
    const entries = 1 << shape.neuronBits;
    if (!bank || used + entries > BANK_ENTRIES) {
      bank = Ring.oneSlot(arena, shape, arena.allocate(2 * BANK_ENTRIES * receptors), BANK_ENTRIES);
      used = 0;
    }
    rings[slot] = Ring.oneSlot(arena, shape, bank.address + 2 * used, BANK_ENTRIES, bank);
    used += entries;
  }
  return rings;
}
