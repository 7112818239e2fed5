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

/** The nets of one population and kind divide one block. All but the last of them are as long as the first. */
export function allocateKeys(sliced: Sliced, nets: Net[]): KeyBlock[] {
  const wholes: Net[][] = [];
  for (const net of nets) {
    if (net.firstSender === 0) wholes.push([]);
    wholes[wholes.length - 1].push(net);
  }
  return allocateBlocks(sliced, wholes).flatMap((block, index) => {
    const parts = wholes[index];
    const senderBits = parts.length > 1 ? Math.log2(parts[0].own.length) : block.senderBits;
    return parts.map(({ firstSender }) => ({
      base: block.base + firstSender * 2 ** block.neuronBits,
      senderBits,
      neuronBits: block.neuronBits,
    }));
  });
}

/**
 * Gives all blocks fields of the same widths, as the toolchain's zoned allocator does. Where that takes over
 * 32 bits, each gets only the bits it needs, largest block first, which wastes no key.
 */
function allocateBlocks(sliced: Sliced, wholes: Net[][]): KeyBlock[] {
  const blocks = wholes.map((parts) => neededBlock(sliced, parts[parts.length - 1]));
  const senderBits = blocks.reduce((most, block) => Math.max(most, block.senderBits), 0);
  const neuronBits = blocks.reduce((most, block) => Math.max(most, block.neuronBits), 0);
  const zone = 2 ** (senderBits + neuronBits);
  if (zone * wholes.length <= 2 ** KEY_BITS)
    return wholes.map((_, index) => ({ base: index * zone, senderBits, neuronBits }));

  const bits = (block: KeyBlock) => block.senderBits + block.neuronBits;
  const bySize = blocks.toSorted((a, b) => bits(b) - bits(a));
  let used = 0;
  for (const block of bySize) {
    block.base = used;
    used += 2 ** bits(block);
  }
  if (used <= 2 ** KEY_BITS) return blocks;
  const { label } = sliced.network.populations[wholes[blocks.indexOf(bySize[0])][0].population];
  throw new FitError(
    `The network needs ${bitsFor(used)} key bits, and a packet has ${KEY_BITS}; population ${quoted(label)} alone ` +
      `takes ${bits(bySize[0])}. Use fewer neurons, or shorter delays: every delay stage needs keys of its own.`,
  );
}

/** For a net and those before it. */
function neededBlock({ populations, toolchain }: Sliced, net: Net): KeyBlock {
  const { neuronsPerCore, delayStages } = populations[net.population];
  const keys = neuronsPerCore * (CORE_KINDS[net.kind].repeatsSpikes ? delayStages : 1);
  return {
    base: 0,
    senderBits: Math.ceil(Math.log2(net.firstSender + net.own.length)),
    neuronBits: bitsFor(keys) + toolchain.colourBits,
  };
}
