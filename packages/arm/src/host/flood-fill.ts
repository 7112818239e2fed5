const [START, SELECT_CORES, END] = [6, 7, 15];
const CORE_BITS = (1 << 18) - 1;
const MOST_SELECTIONS = 4096;

interface Position {
  x: number;
  y: number;
}

/** A region has its corner's x and y in its two upper bytes, a level in bits 16 and 17, and a bit for each sixteenth. */
function isWithin({ x, y }: Position, region: number): boolean {
  const shift = 6 - 2 * ((region >> 16) & 3);
  const corner = 0xff << (shift + 2);
  const isInCorner = ((x ^ (region >>> 24)) & corner) === 0 && ((y ^ ((region >> 16) & 0xfc)) & corner) === 0;
  return isInCorner && (region & (1 << (((x >> shift) & 3) + 4 * ((y >> shift) & 3)))) !== 0;
}

/** The packets that go round a flood fill's data: they choose cores, and at the end start the file on them. */
export class FloodFill {
  private selections: { region: number; cores: number }[] = [];
  /** Where the cores that the last packet names are started. */
  private region = 0;

  /** Gives the chips, by index, that are now to start cores, each with its order. */
  hear(key: number, payload: number, chips: Position[]): [chip: number, order: number][] {
    const command = key >>> 24;
    if (command === START) [this.selections, this.region] = [[], payload];
    if (command === SELECT_CORES && this.selections.length < MOST_SELECTIONS)
      this.selections.push({ region: payload, cores: key & CORE_BITS });
    if (command !== END) return [];
    const selections = [...this.selections.splice(0), { region: this.region, cores: payload & CORE_BITS }];
    return chips.map((chip, index) => [
      index,
      selections.reduce(
        (order, { region, cores }) => (isWithin(chip, region) ? order | cores : order),
        payload & ~CORE_BITS,
      ),
    ]);
  }
}
