import { ITCM_BYTES } from "../cpu/layout.ts";
import { isTcm, type Memories } from "../cpu/memories.ts";
import { APLX_HEADER_BYTES, parseAplx } from "./aplx.ts";
import type { Memory } from "./memory.ts";
import { STAGING_BYTES } from "./sark.ts";

/** A board keeps its loader at the top of the ITCM. Here a program that returns finds a loop there, and sleeps. */
export const RETURN_ADDRESS = ITCM_BYTES - 0x40;
const SLEEP_FOR_EVER = [0xee070f90, 0xeafffffd];

/** An APLX file, taken out of the shared memory so that the host may stage the next. */
export interface Image {
  segments: { to: number; words: Int32Array }[];
  entry: number;
}

/** A text says what is wrong with the file. */
export function readImage(memory: Memory, file: number): Image | string {
  const aplx = parseAplx(memory.read(file, APLX_HEADER_BYTES) ?? new Uint8Array(0), STAGING_BYTES);
  if (typeof aplx === "string") return aplx;
  const segments = aplx.steps.map((step) => {
    const words = new Int32Array(step.length / 4);
    if ("word" in step) return { to: step.to, words: words.fill(step.word) };
    const from = "offset" in step ? file + step.offset : step.address;
    for (let index = 0; index < words.length; index++) words[index] = memory.get(from + 4 * index);
    return { to: step.to, words };
  });
  return { segments, entry: aplx.entry };
}

/** What an image puts in the ITCM. */
export function itcmOf({ segments }: Image): Uint8Array {
  const itcm = new Int32Array(ITCM_BYTES / 4);
  for (const { to, words } of segments) if (to < ITCM_BYTES) itcm.set(words, to / 4);
  return new Uint8Array(itcm.buffer);
}

export function loadImage({ segments }: Image, own: Memories, shared: Memory): void {
  own.clear();
  for (const { to, words } of [{ to: RETURN_ADDRESS, words: SLEEP_FOR_EVER }, ...segments]) {
    for (let index = 0; index < words.length; index++) {
      if (isTcm(to)) own.poke(to + 4 * index, 4, words[index]);
      else shared.set(to + 4 * index, words[index]);
    }
  }
}
