import type { Job, Setup } from "../context.ts";
import { type Gang, sizeOf } from "../context.ts";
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

/** A kernel may read and clear entries up to the next multiple of this. */
const PADDING = 256;

/** A ring for each of a thread's neuron cores, by slot. Those of one slot lie side by side in banks. */
export function allocateRings(setup: Setup, gangs: Map<number, Gang[]>): Ring[] {
  const { arena, mapping } = setup;
  const receptors = mapping.populations.reduce((most, { typeBits }) => Math.max(most, 2 ** typeBits), 1);
  const rings: Ring[] = [];
  let bank: Ring | undefined;
  let used = 0;
  for (const [population, own] of gangs) {
    if (mapping.network.populations[population].kind !== "neuron") continue;
    const shape = ringShape(mapping.populations[population]);
    if (!needsOneSlot(setup, population)) {
      for (const { slot } of own) rings[slot] = Ring.whole(arena, shape, setup.exactWeights ?? false);
      continue;
    }
    const ringAt = (address: number, neurons: number, within?: Ring): Ring =>
      Ring.oneSlot(arena, shape, { address, neurons, receptorStride: BANK_ENTRIES }, within);
    for (const gang of own) {
      const entries = Math.ceil(sizeOf(gang) / PADDING) * PADDING;
      if (!bank || used + entries > BANK_ENTRIES) {
        bank = ringAt(arena.allocate(2 * BANK_ENTRIES * receptors), BANK_ENTRIES);
        used = 0;
      }
      for (const slot of gang.slots) {
        const core = mapping.cores[setup.cores[slot]];
        rings[slot] = ringAt(bank.address + 2 * (used + core.first - gang.first), sizeOf(core), bank);
      }
      used += entries;
    }
  }
  return rings;
}
