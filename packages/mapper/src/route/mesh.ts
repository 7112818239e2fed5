import { LINKS_PER_CHIP, type Machine, oppositeLink } from "@vspin/machine";

/** At `chip * 6 + link`, the chip at the far end of a link that works both ways, or -1. */
export type Mesh = Int32Array;

export function meshOf({ chips }: Machine): Mesh {
  const mesh = new Int32Array(chips.length * LINKS_PER_CHIP).fill(-1);
  for (const [index, { links }] of chips.entries()) {
    for (const [link, far] of links.entries()) {
      if (far >= 0 && chips[far].links[oppositeLink(link)] === index)
        mesh[index * LINKS_PER_CHIP + link] = far;
    }
  }
  return mesh;
}

/** A breadth-first search that goes only as far as it is asked to, and can be taken up again. */
export class Search {
  /** The chips found so far, nearest first. */
  readonly found: number[] = [];
  /** For each of them: its hops from the root, and the link by which it leads back there. */
  readonly hops: Int32Array;
  readonly back: Uint8Array;
  readonly #mesh: Mesh;
  #expanded = 0;

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.hops = new Int32Array(mesh.length / LINKS_PER_CHIP).fill(-1);
    this.back = new Uint8Array(this.hops.length);
  }

  startAt(root: number): void {
    if (this.found[0] === root) return;
    for (const chip of this.found) this.hops[chip] = -1;
    this.found.length = 0;
    this.found.push(root);
    this.hops[root] = 0;
    this.#expanded = 0;
  }

  /** The `rank`-th nearest chip, the root being the 0th; -1 beyond the last that can be reached. */
  nearest(rank: number): number {
    while (rank >= this.found.length) if (!this.#expand()) return -1;
    return this.found[rank];
  }

  /** The nearest chip that passes the test, or -1; among equally near ones, that with the lowest `tieBreak`. */
  nearestWhere(test: (chip: number) => boolean, tieBreak: Int32Array): number {
    let best = -1;
    for (let rank = 0; ; rank++) {
      const chip = this.nearest(rank);
      if (chip < 0 || (best >= 0 && this.hops[chip] > this.hops[best])) return best;
      if (test(chip) && (best < 0 || tieBreak[chip] < tieBreak[best])) best = chip;
    }
  }

  reaches(chip: number): boolean {
    while (this.hops[chip] < 0) if (!this.#expand()) return false;
    return true;
  }

  #expand(): boolean {
    if (this.#expanded === this.found.length) return false;
    const chip = this.found[this.#expanded++];
    for (let link = 0; link < LINKS_PER_CHIP; link++) {
      const far = this.#mesh[chip * LINKS_PER_CHIP + link];
      if (far < 0 || this.hops[far] >= 0) continue;
      this.hops[far] = this.hops[chip] + 1;
      this.back[far] = oppositeLink(link);
      this.found.push(far);
    }
    return true;
  }
}
