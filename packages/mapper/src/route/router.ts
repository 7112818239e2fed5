import { FitError } from "@vspin/base";
import { LINKS_PER_CHIP, type Machine, oppositeLink } from "@vspin/machine";
import type { Location } from "../types.ts";
import { Backbone, type Reach } from "./backbone.ts";
import { type Mesh, meshOf, Search } from "./mesh.ts";
import { hasTargets, type Net } from "./nets.ts";

const NO_CORES: readonly number[] = [];
export const OFF_TREE = -2;
export const FROM_CORE = -1;

/**
 * The multicast tree of neighbouring senders on one chip. The router then alters it into that of the next ones,
 * so the work goes with what changes and not with the size of every tree.
 */
export interface Tree {
  /** The position in the net of the first of these senders, and their expected packets together. */
  firstSender: number;
  packetsPerS: number;
  /** The chips, some maybe twice, that may route otherwise than in the net's previous tree. */
  changed: number[];
  /** By chip: the link on which packets come in, `FROM_CORE` or `OFF_TREE`; the links they leave by; their cores. */
  inLink: Int8Array;
  links: Uint8Array;
  targets: (readonly number[])[];
  reach: Reach;
}

/** Finds multicast trees along working links. */
export class Router {
  readonly mesh: Mesh;
  readonly #machine: Machine;
  readonly #locations: readonly Location[];
  readonly #backbone: Backbone;
  readonly #search: Search;
  readonly #tree: Tree;
  /** By chip: the shared targets of the net in hand, and the backbone's link towards the senders in hand. */
  readonly #shared: (readonly number[])[];
  readonly #sourceLink: Int8Array;
  #source = -1;
  /** The chips on which the tree departs from the backbone. */
  #branches: number[] = [];

  constructor(machine: Machine, locations: readonly Location[]) {
    this.#machine = machine;
    this.#locations = locations;
    this.mesh = meshOf(machine);
    this.#backbone = new Backbone(this.mesh);
    this.#search = new Search(this.mesh);
    this.#shared = machine.chips.map(() => NO_CORES);
    this.#sourceLink = new Int8Array(machine.chips.length).fill(-1);
    this.#tree = {
      firstSender: 0,
      packetsPerS: 0,
      changed: [],
      inLink: new Int8Array(machine.chips.length).fill(OFF_TREE),
      links: new Uint8Array(machine.chips.length),
      targets: machine.chips.map(() => NO_CORES),
      reach: { chips: 0, hops: 0, farthest: 0 },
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
      this.#moveSource(chipOf(sender));
      for (const core of net.own[sender]) this.#branchTo(core);
      visit(tree);
      tree.changed = this.#branches;
      this.#branches = [];
    }
    for (const chip of [this.#source, ...tree.changed, ...this.#backbone.chips]) {
      tree.inLink[chip] = OFF_TREE;
      this.#shared[chip] = NO_CORES;
      this.#sourceLink[chip] = -1;
    }
  }

  #layBackbone(net: Net): void {
    const backbone = this.#backbone;
    this.#source = this.#locations[net.firstCore].chip;
    backbone.startAt(this.#source);
    const join = (core: number, isTarget: boolean) => {
      const { chip } = this.#locations[core];
      if (!backbone.join(chip, isTarget)) throw this.#noPath(chip);
      if (isTarget) this.#shared[chip] = [...this.#shared[chip], core];
    };
    if (net.shared.length > 0) for (const sender of net.own.keys()) join(net.firstCore + sender, false);
    for (const core of net.shared) join(core, true);
    backbone.survey();
    for (const chip of backbone.chips) this.#sourceLink[chip] = backbone.rootLink[chip];
    this.#tree.changed = [...backbone.chips];
  }

  /** Makes the tree the part of the backbone that leads from `source` to a shared target. */
  #moveSource(source: number): void {
    const { changed, inLink, links, targets } = this.#tree;
    changed.push(this.#source);
    this.#source = source;
    // Only the path to the previous source turns round.
    for (let chip = source, back = -1; ; ) {
      const onward = this.#sourceLink[chip];
      this.#sourceLink[chip] = back;
      changed.push(chip);
      if (onward < 0) break;
      chip = this.mesh[chip * LINKS_PER_CHIP + onward];
      back = oppositeLink(onward);
    }
    for (const chip of changed) {
      const back = this.#sourceLink[chip];
      links[chip] = this.#backbone.useful[chip] & ~(back < 0 ? 0 : 1 << back);
      targets[chip] = this.#shared[chip];
      inLink[chip] = links[chip] > 0 || targets[chip].length > 0 ? back : OFF_TREE;
    }
    inLink[source] = FROM_CORE;
    this.#tree.reach = this.#backbone.reach(source);
  }

  /** Adds the shortest path from the source to one more core, from where it last touches the tree. */
  #branchTo(core: number): void {
    const { changed, inLink, links, targets } = this.#tree;
    const target = this.#locations[core].chip;
    this.#search.startAt(this.#source);
    if (inLink[target] === OFF_TREE && !this.#search.reaches(target)) throw this.#noPath(target);
    for (let chip = target, onward = 0; ; chip = this.mesh[chip * LINKS_PER_CHIP + inLink[chip]]) {
      changed.push(chip);
      this.#branches.push(chip);
      if (inLink[chip] !== OFF_TREE) {
        links[chip] |= onward;
        break;
      }
      inLink[chip] = this.#search.back[chip];
      links[chip] = onward;
      targets[chip] = NO_CORES;
      onward = 1 << oppositeLink(inLink[chip]);
    }
    if (targets[target].length === 0) this.#countReach(target);
    targets[target] = [...targets[target], core];
  }

  #countReach(target: number): void {
    const { inLink, reach } = this.#tree;
    let hops = 0;
    for (let chip = target; chip !== this.#source; chip = this.mesh[chip * LINKS_PER_CHIP + inLink[chip]])
      hops++;
    reach.chips++;
    reach.hops += hops;
    reach.farthest = Math.max(reach.farthest, hops);
  }

  #noPath(to: number): FitError {
    const [a, b] = [this.#source, to].map(
      (chip) => `(${this.#machine.chips[chip].x}, ${this.#machine.chips[chip].y})`,
    );
    return new FitError(
      `No working links lead from chip ${a} to chip ${b}. Move the population that is fixed there.`,
    );
  }
}

export function sameCores(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a.every((core, index) => core === b[index]));
}
