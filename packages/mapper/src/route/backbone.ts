import { LINKS_PER_CHIP, oppositeLink } from "@vspin/machine";
import { type Mesh, Search } from "./mesh.ts";

/** Of some chips with targets: how many they are, and the sum and the most of their hops from a given chip. */
export interface Reach {
  chips: number;
  hops: number;
  farthest: number;
}

/**
 * One tree of two-way links that joins all the senders of a net and all their shared targets. Since every
 * sender uses it, a chip beyond the senders needs one routing entry for the whole population.
 */
export class Backbone {
  /** The root, then every other chip after the one that it hangs from. */
  chips: number[] = [];
  /** By chip: its link towards the root, or -1; and, once surveyed, a bit for each link that leads to a target. */
  readonly rootLink: Int8Array;
  readonly useful: Uint8Array;
  readonly #mesh: Mesh;
  readonly #search: Search;
  /** By chip: hops along the tree from the root, or -1 off the tree. */
  readonly #depth: Int32Array;
  readonly #isTarget: Uint8Array;
  /** At `chip * 6 + link`, for useful links: the targets that lie that way. */
  readonly #beyond: Reach[] = [];

  constructor(mesh: Mesh) {
    const chips = mesh.length / LINKS_PER_CHIP;
    this.#mesh = mesh;
    this.#search = new Search(mesh);
    this.rootLink = new Int8Array(chips).fill(-1);
    this.useful = new Uint8Array(chips);
    this.#isTarget = new Uint8Array(chips);
    this.#depth = new Int32Array(chips).fill(-1);
    this.#beyond.length = mesh.length;
  }

  startAt(root: number): void {
    for (const chip of this.chips) {
      this.useful[chip] = this.#isTarget[chip] = 0;
      this.#depth[chip] = this.rootLink[chip] = -1;
    }
    this.chips = [root];
    this.#depth[root] = 0;
  }

  /** Joins a chip by a shortest working path to the nearest chip of the tree. False if there is none. */
  join(end: number, isTarget: boolean): boolean {
    if (isTarget) this.#isTarget[end] = 1;
    if (this.#depth[end] >= 0) return true;
    this.#search.startAt(end);
    // Among equally near chips of the tree, the shallowest keeps the paths short.
    let chip = this.#search.nearestWhere((other) => this.#depth[other] >= 0, this.#depth);
    if (chip < 0) return false;
    while (chip !== end) {
      const link = this.#search.back[chip];
      const next = this.#mesh[chip * LINKS_PER_CHIP + link];
      this.rootLink[next] = oppositeLink(link);
      this.#depth[next] = this.#depth[chip] + 1;
      this.chips.push(next);
      chip = next;
    }
    return true;
  }

  /** Works out what lies beyond each link: first away from the root, then towards it. */
  survey(): void {
    const branches = this.chips.slice(1);
    for (const chip of branches.toReversed()) {
      const link = this.rootLink[chip];
      this.#surveyLink(this.#mesh[chip * LINKS_PER_CHIP + link], oppositeLink(link));
    }
    for (const chip of branches) this.#surveyLink(chip, this.rootLink[chip]);
  }

  /** The targets on a chip and beyond the given ones of its links. */
  reach(chip: number, links = this.useful[chip]): Reach {
    const reach = { chips: this.#isTarget[chip], hops: 0, farthest: 0 };
    for (let link = 0; link < LINKS_PER_CHIP; link++) {
      if ((links & (1 << link)) === 0) continue;
      const { chips, hops, farthest } = this.#beyond[chip * LINKS_PER_CHIP + link];
      reach.chips += chips;
      reach.hops += hops + chips;
      reach.farthest = Math.max(reach.farthest, farthest + 1);
    }
    return reach;
  }

  #surveyLink(chip: number, link: number): void {
    const far = this.#mesh[chip * LINKS_PER_CHIP + link];
    const reach = this.reach(far, this.useful[far] & ~(1 << oppositeLink(link)));
    this.#beyond[chip * LINKS_PER_CHIP + link] = reach;
    if (reach.chips > 0) this.useful[chip] |= 1 << link;
  }
}
