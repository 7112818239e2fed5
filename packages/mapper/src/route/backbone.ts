import { LINKS_PER_CHIP, oppositeLink } from "@vspin/machine";
import { type Mesh, Search } from "./mesh.ts";

/**
 * One tree of two-way links that joins all the senders of a net and all their shared targets. Since every
 * sender uses it, a chip beyond the senders needs one routing entry for the whole population.
 */
export class Backbone {
  /** By chip: bit l is set if link l is part of the tree. */
  readonly links: Uint8Array;
  readonly #mesh: Mesh;
  readonly #search: Search;
  /** By chip: hops along the tree from its first chip, or -1 off the tree. */
  readonly #depth: Int32Array;
  #chips: number[] = [];

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.#search = new Search(mesh);
    this.links = new Uint8Array(mesh.length / LINKS_PER_CHIP);
    this.#depth = new Int32Array(this.links.length).fill(-1);
  }

  startAt(root: number): void {
    for (const chip of this.#chips) {
      this.links[chip] = 0;
      this.#depth[chip] = -1;
    }
    this.#chips = [root];
    this.#depth[root] = 0;
  }

  /** Joins a chip by a shortest working path to the nearest chip of the tree. False if there is none. */
  join(target: number): boolean {
    if (this.#depth[target] >= 0) return true;
    this.#search.startAt(target);
    // Among equally near chips of the tree, the shallowest keeps the paths short.
    let chip = this.#search.nearestWhere((other) => this.#depth[other] >= 0, this.#depth);
    if (chip < 0) return false;
    while (chip !== target) {
      const link = this.#search.back[chip];
      const next = this.#mesh[chip * LINKS_PER_CHIP + link];
      this.links[chip] |= 1 << link;
      this.links[next] |= 1 << oppositeLink(link);
      this.#depth[next] = this.#depth[chip] + 1;
      this.#chips.push(next);
      chip = next;
    }
    return true;
  }
}
