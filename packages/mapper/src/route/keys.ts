import { FitError, quoted } from "@vspin/base";
import { CORE_KINDS } from "../core-kinds.ts";
import { bitsFor } from "../plan/word.ts";
import type { Net, Sliced } from "./nets.ts";

const KEY_BITS = 32;

/** A net's keys are `base + (sender << neuronBits) + ...`; `neuronBits` counts stage and colour too. */
export interface KeyBlock {
  base: number;
  senderBits: number;
  neuronBits: number;
}

/** The mask that leaves the low `bits` free. */
export function maskAbove(bits: number): number {
  return 2 ** KEY_BITS - 2 ** bits;
}

/**
 * Gives all nets fields of the same widths, as the toolchain's zoned allocator does. Where that takes over
 * 32 bits, each gets only the bits it needs, largest block first, which wastes no key.
 */
export function allocateKeys(sliced: Sliced, nets: Net[]): KeyBlock[] {
  const blocks = nets.map((net) => neededBlock(sliced, net));
  const senderBits = blocks.reduce((most, block) => Math.max(most, block.senderBits), 0);
  const neuronBits = blocks.reduce((most, block) => Math.max(most, block.neuronBits), 0);
  const zone = 2 ** (senderBits + neuronBits);
  if (zone * nets.length <= 2 ** KEY_BITS)
    return nets.map((_, index) => ({ base: index * zone, senderBits, neuronBits }));

  const bits = (block: KeyBlock) => block.senderBits + block.neuronBits;
  const bySize = blocks.toSorted((a, b) => bits(b) - bits(a));
  let used = 0;
  for (const block of bySize) {
    block.base = used;
    used += 2 ** bits(block);
  }
  if (used <= 2 ** KEY_BITS) return blocks;
  const { label } = sliced.network.populations[nets[blocks.indexOf(bySize[0])].population];
  throw new FitError(
    `The network needs ${bitsFor(used)} key bits, and a packet has ${KEY_BITS}; population ${quoted(label)} alone ` +
      `takes ${bits(bySize[0])}. Use fewer neurons, or shorter delays: every delay stage needs keys of its own.`,
  );
}

function neededBlock({ populations, toolchain }: Sliced, net: Net): KeyBlock {
  const { neuronsPerCore, delayStages } = populations[net.population];
  const keys = neuronsPerCore * (CORE_KINDS[net.kind].repeatsSpikes ? delayStages : 1);
  return {
    base: 0,
    senderBits: Math.ceil(Math.log2(net.own.length)),
    neuronBits: bitsFor(keys) + toolchain.colourBits,
  };
}
