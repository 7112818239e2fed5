import { CORE_KINDS } from "@vspin/mapper";
import { isDynamic, isLocal } from "@vspin/network";
import type { BoardJob, ThreadContext } from "../context.ts";
import { type GroupedCores, sizeOf } from "../context.ts";
import { Ring, ringShape } from "./ring.ts";

/** The entries per receptor that the low half of a word can tell apart. */
export const BANK_ENTRIES = 2 ** 16;

/** Whether all of a population's input is added in the tick in which it is due, so that one slot is ring enough. */
export function needsOneSlot(
  job: Pick<BoardJob, "mapping" | "exactWeights"> & Partial<Pick<BoardJob, "timing">>,
  population: number,
): boolean {
  if (job.timing !== "ideal" || job.exactWeights) return false;
  return !job.mapping.network.projections.some(
    (one) => one.post === population && (one.plasticity || isDynamic(one) || isLocal(one.connector)),
  );
}

/** A kernel may read and clear entries up to the next multiple of this. */
const PADDING = 256;

/** A ring for each of a thread's cores that holds rows, by local core. Those of one slot lie side by side in banks. */
export function allocateRings(context: ThreadContext, groups: GroupedCores[]): Ring[] {
  const { arena, mapping } = context;
  const receptors = mapping.populations.reduce((most, { typeBits }) => Math.max(most, 2 ** typeBits), 1);
  const rings: Ring[] = [];
  let bank: Ring | undefined;
  let used = 0;
  for (const { kind, population, slices } of groups) {
    if (!CORE_KINDS[kind].ownsRows) continue;
    const shape = ringShape(mapping.populations[population]);
    if (!needsOneSlot(context, population)) {
      for (const { localCore } of slices)
        rings[localCore] = Ring.whole(arena, shape, context.exactWeights ?? false);
      continue;
    }
    const ringAt = (address: number, neurons: number, within?: Ring): Ring =>
      Ring.oneSlot(arena, shape, { address, neurons, receptorStride: BANK_ENTRIES }, within);
    for (const merged of slices) {
      const entries = Math.ceil(sizeOf(merged) / PADDING) * PADDING;
      if (!bank || used + entries > BANK_ENTRIES) {
        bank = ringAt(arena.allocate(2 * BANK_ENTRIES * receptors), BANK_ENTRIES);
        used = 0;
      }
      for (const localCore of merged.localCores) {
        const core = mapping.cores[context.cores[localCore]];
        rings[localCore] = ringAt(bank.address + 2 * (used + core.first - merged.first), sizeOf(core), bank);
      }
      used += entries;
    }
  }
  return rings;
}
