/** A multicast routing entry: it matches when `(packet & mask) >>> 0 === key`, and the first match wins. */
export interface RoutingEntry {
  key: number;
  mask: number;
  /** Bit l is link l. */
  links: number;
  /** Ascending core ids. A list, since a SpiNNaker2 chip has more cores than a word has bits. */
  cores: readonly number[];
}

export const LINKS_PER_CHIP = 6;

export function oppositeLink(link: number): number {
  return (link + 3) % LINKS_PER_CHIP;
}
