import { type Cube, merge, mergeAll, type Rule } from "./cube.ts";
import type { OverlapIndex } from "./overlaps.ts";

/** Rules of one route that become one entry. */
interface Group {
  cube: Cube;
  members: number[];
  /** The rules of other routes that its cube would capture, whose groups must therefore stand above it. */
  captured: number[];
  /** The last walk that came by. */
  visit: number;
}

/**
 * A division of rules into groups that can be put in order: no group must, through others, stand above itself.
 * The order is worked out only at the end, so the entries of different routes may interleave in any way.
 */
export class Grouping {
  /** By rule. */
  readonly groupOf: Group[];
  /** The number of groups. */
  size = 0;
  /** Rules looked at so far: a measure of time that is the same on every host. */
  work = 0;
  private readonly rules: Rule[];
  private readonly index: OverlapIndex;
  private readonly found: Int32Array;
  private walks = 0;

  constructor(rules: Rule[], index: OverlapIndex, groups: number[][]) {
    this.rules = rules;
    this.index = index;
    this.found = new Int32Array(rules.length);
    this.groupOf = new Array(rules.length);
    for (const members of groups) this.open([...members]);
  }

  /** Moves a rule to another group of its route, unless no order would then be right. */
  tryMove(rule: number, target: Group): boolean {
    const source = this.groupOf[rule];
    const cube = merge(target.cube, this.rules[rule]);
    const captured = cube.mask === target.cube.mask ? target.captured : this.capturedBy(cube, rule);
    const { cube: sourceCube, captured: sourceCaptured } = source;
    this.leave(rule);
    this.groupOf[rule] = target;
    if (this.leadsTo(captured, target)) {
      this.groupOf[rule] = source;
      if (source.members.push(rule) === 1) this.size++;
      source.cube = sourceCube;
      source.captured = sourceCaptured;
      return false;
    }
    target.members.push(rule);
    target.cube = cube;
    target.captured = captured;
    return true;
  }

  /** Gives a rule an entry of its own, which is always possible. */
  detach(rule: number): void {
    this.leave(rule);
    this.open([rule]);
  }

  /** The mask that a rule's group would have without it. The group must have other members. */
  maskWithout(rule: number): number {
    const { members, cube } = this.groupOf[rule];
    const { key } = this.rules[members[members[0] === rule ? 1 : 0]];
    let mask = -1;
    for (let i = 0; i < members.length && mask !== cube.mask; i++) {
      const other = this.rules[members[i]];
      if (members[i] !== rule) mask &= other.mask & ~(other.key ^ key);
      this.work++;
    }
    return mask;
  }

  /** The members of each group. */
  snapshot(): number[][] {
    return [...new Set(this.groupOf)].map(({ members }) => [...members]);
  }

  /** One rule per group, each below all those that it would capture. */
  table(): Rule[] {
    const walk = ++this.walks;
    const table: Rule[] = [];
    for (const root of this.groupOf) {
      const path = root.visit === walk ? [] : [{ group: root, next: 0 }];
      while (path.length > 0) {
        const step = path[path.length - 1];
        const { cube, members, captured } = step.group;
        step.group.visit = walk;
        if (step.next < captured.length) {
          const above = this.groupOf[captured[step.next++]];
          if (above.visit !== walk) path.push({ group: above, next: 0 });
        } else {
          table.push({ ...cube, route: this.rules[members[0]].route });
          path.pop();
        }
      }
    }
    return table;
  }

  private open(members: number[]): void {
    const cube = mergeAll(members.map((member) => this.rules[member]));
    const captured = members.length > 1 ? this.capturedBy(cube, members[0]) : [];
    const group = { cube, members, captured, visit: 0 };
    for (const member of members) this.groupOf[member] = group;
    this.size++;
  }

  private leave(rule: number): void {
    const group = this.groupOf[rule];
    const { members } = group;
    const mask = members.length > 1 ? this.maskWithout(rule) : group.cube.mask;
    members[members.indexOf(rule)] = members[members.length - 1];
    members.pop();
    if (members.length === 0) this.size--;
    if (mask === group.cube.mask) return;
    group.cube = { key: this.rules[members[0]].key & mask, mask };
    group.captured = members.length > 1 ? this.capturedBy(group.cube, rule) : [];
  }

  private capturedBy(cube: Cube, member: number): number[] {
    const { rules, found } = this;
    const { route } = rules[member];
    const count = this.index.find(cube, 0, found);
    const captured: number[] = [];
    for (let i = 0; i < count; i++) if (rules[found[i]].route !== route) captured.push(found[i]);
    this.work += count + (rules.length >>> 3);
    return captured;
  }

  /** Whether `target` must stand above the group of one of these rules, directly or through others. */
  private leadsTo(captured: number[], target: Group): boolean {
    const { groupOf } = this;
    const walk = ++this.walks;
    const lists = [captured];
    for (const list of lists) {
      this.work += list.length;
      for (const rule of list) {
        const group = groupOf[rule];
        if (group === target) return true;
        if (group.visit !== walk && group.captured.length > 0) lists.push(group.captured);
        group.visit = walk;
      }
    }
    return false;
  }
}
