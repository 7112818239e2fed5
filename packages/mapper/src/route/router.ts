import { FitError } from "@vspin/base";
import { LINKS_PER_CHIP, type Machine, oppositeLink } from "@vspin/machine";
import type { Location } from "../types.ts";
import { Backbone } from "./backbone.ts";
import { type Mesh, meshOf, Search } from "./mesh.ts";
import { hasTargets, type Net } from "./nets.ts";

const NO_CORES: readonly number[] = [];
export const OFF_TREE = -2;
export const FROM_CORE = -1;

/** The multicast tree of neighbouring senders on one chip. The router reuses it for the next ones. */
export interface Tree {
  /** Inclusive positions in the net. */
  firstSender: number;
  lastSender: number;
  /** Their expected packets together. */
  packetsPerS: number;
  /** The senders' chip, then every other after the chip that feeds it. */
  chips: number[];
  /** By chip: the link on which packets come in, `FROM_CORE` or `OFF_TREE`; the links they leave by; their cores. */
  inLink: Int8Array;
  links: Uint8Array;
  targets: (readonly number[])[];
}

/** Finds multicast trees along working links. */
export class Router {
  readonly mesh: Mesh;
  readonly #machine: Machine;
  readonly #locations: readonly Location[];
  readonly #backbone: Backbone;
  readonly #search: Search;
  readonly #tree: Tree;
  /** By chip: the shared targets of the net in hand. */
  readonly #shared: (readonly number[])[];

  constructor(machine: Machine, locations: readonly Location[]) {
    this.#machine = machine;
    this.#locations = locations;
    this.mesh = meshOf(machine);
    this.#backbone = new Backbone(this.mesh);
    this.#search = new Search(this.mesh);
    this.#shared = machine.chips.map(() => NO_CORES);
    this.#tree = {
      firstSender: 0,
      lastSender: 0,
      packetsPerS: 0,
      chips: [],
      inLink: new Int8Array(machine.chips.length).fill(OFF_TREE),
      links: new Uint8Array(machine.chips.length),
      targets: machine.chips.map(() => NO_CORES),
    };
  }

  /** Visits the trees of all of a net's senders that have a target, in their order. */
  route(net: Net, visit: (tree: Tree) => void): void {
    const tree = this.#tree;
    const chipOf = (sender: number) => this.#locations[net.firstCore + sender].chip;
    const alike = (a: number, b: number) => chipOf(a) === chipOf(b) && sameCores(net.own[a], net.own[b]);
    this.#layBackbone(net);
    for (let sender = 0; sender < net.own.length; sender++) {
      if (!hasTargets(net, sender)) continue;
      tree.firstSender = sender;
      tree.packetsPerS = net.packetsPerS[sender];
      while (sender + 1 < net.own.length && alike(sender, sender + 1))
        tree.packetsPerS += net.packetsPerS[++sender];
      tree.lastSender = sender;
      this.#followBackbone(chipOf(sender));
      for (const core of net.own[sender]) this.#branchTo(core);
      visit(tree);
    }
    for (const core of net.shared) this.#shared[this.#locations[core].chip] = NO_CORES;
  }

  #layBackbone(net: Net): void {
    const root = this.#locations[net.firstCore].chip;
    this.#backbone.startAt(root);
    if (net.shared.length === 0) return;
    const senders = net.own.map((_, sender) => net.firstCore + sender);
    for (const core of senders.concat(net.shared)) {
      const { chip } = this.#locations[core];
      if (!this.#backbone.join(chip)) throw this.#noPath(root, chip);
    }
    for (const core of net.shared) {
      const { chip } = this.#locations[core];
      this.#shared[chip] = [...this.#shared[chip], core];
    }
  }

  /** Starts the tree afresh, as the part of the backbone that leads from `source` to a shared target. */
  #followBackbone(source: number): void {
    const { inLink, links, targets, chips: previous } = this.#tree;
    for (const chip of previous) inLink[chip] = OFF_TREE;
    const chips = [source];
    inLink[source] = FROM_CORE;
    for (const chip of chips) {
      links[chip] = 0;
      targets[chip] = this.#shared[chip];
      for (let link = 0, rest = this.#backbone.links[chip]; rest !== 0; link++, rest >>= 1) {
        if ((rest & 1) === 0 || link === inLink[chip]) continue;
        const far = this.mesh[chip * LINKS_PER_CHIP + link];
        inLink[far] = oppositeLink(link);
        chips.push(far);
      }
    }
    for (let index = chips.length - 1; index > 0; index--) {
      const chip = chips[index];
      if (links[chip] === 0 && targets[chip].length === 0) inLink[chip] = OFF_TREE;
      else links[this.mesh[chip * LINKS_PER_CHIP + inLink[chip]]] |= 1 << oppositeLink(inLink[chip]);
    }
    this.#tree.chips = chips.filter((chip) => inLink[chip] !== OFF_TREE);
  }

  /** Adds the shortest path from the source to one more core, from where it last touches the tree. */
  #branchTo(core: number): void {
    const { chips, inLink, links, targets } = this.#tree;
    const target = this.#locations[core].chip;
    this.#search.startAt(chips[0]);
    if (inLink[target] === OFF_TREE && !this.#search.reaches(target)) throw this.#noPath(chips[0], target);
    const branch: number[] = [];
    let onward = 0;
    let chip = target;
    for (; inLink[chip] === OFF_TREE; chip = this.mesh[chip * LINKS_PER_CHIP + inLink[chip]]) {
      branch.push(chip);
      inLink[chip] = this.#search.back[chip];
      links[chip] = onward;
      targets[chip] = NO_CORES;
      onward = 1 << oppositeLink(inLink[chip]);
    }
    links[chip] |= onward;
    chips.push(...branch.reverse());
    targets[target] = [...targets[target], core];
  }

  #noPath(from: number, to: number): FitError {
    const [a, b] = [from, to].map(
      (index) => `(${this.#machine.chips[index].x}, ${this.#machine.chips[index].y})`,
    );
    return new FitError(
      `No working links lead from chip ${a} to chip ${b}. Move the population that is fixed there.`,
    );
  }
}

export function sameCores(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a.every((core, index) => core === b[index]));
}
