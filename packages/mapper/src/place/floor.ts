import { countOf, FitError, quoted } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import { CORE_KINDS, leadCores } from "../core-kinds.ts";
import type { Plan } from "../plan/index.ts";
import { type Mesh, meshOf, Search } from "../route/mesh.ts";
import type { Location } from "../types.ts";

/** A network that a larger machine of the same kind may hold. */
export class OutOfRoom extends FitError {
  /** About how many times as large that machine must be. */
  readonly growth: number;

  constructor(message: string, growth: number) {
    super(message);
    this.growth = growth;
  }
}

/**
 * What is taken and what is free while a placer works. It starts with the fixed populations in place. A placer puts
 * only lead cores: the synapse and Poisson cores that feed a neuron core come and go with it.
 */
export class Floor {
  readonly plan: Plan;
  readonly machine: Machine;
  readonly mesh: Mesh;
  /** The chips that a placer may fill, ascending: all that can reach each other. */
  readonly usable: number[];
  /** By core: the one that it must share a chip with, or itself. */
  readonly leads: number[];
  /** By lead core: its chip, or -1. */
  readonly chipOf: Int32Array;
  /** By chip: the lead cores that a placer has put there, in order of arrival. */
  readonly tenants: number[][];
  readonly #freeIds: number[][];
  readonly #taken: Int32Array;
  /** By lead core: all that go with it, in the toolchain's order, which ends with itself. */
  readonly #groups: number[][];
  readonly #freeSdram: number[];
  readonly #fixed = new Map<number, Location>();

  constructor(plan: Plan, machine: Machine) {
    this.plan = plan;
    this.machine = machine;
    this.mesh = meshOf(machine);
    this.chipOf = new Int32Array(plan.cores.length).fill(-1);
    this.tenants = machine.chips.map(() => []);
    this.#freeIds = machine.chips.map((chip) => [...chip.applicationCores]);
    this.#freeSdram = machine.chips.map((chip) => chip.sdramBytes);
    this.#taken = new Int32Array(machine.chips.length);
    this.leads = leadCores(plan);
    this.#groups = plan.cores.map(() => []);
    const rank = (core: number) =>
      this.leads[core] === core ? 2 : Number(CORE_KINDS[plan.cores[core].kind].fires);
    for (const core of [...plan.cores.keys()].sort((a, b) => rank(a) - rank(b)))
      this.#groups[this.leads[core]].push(core);
    this.#placeFixed();
    this.usable = this.#largestIsland();
  }

  isFixed(core: number): boolean {
    return this.#fixed.has(core);
  }

  isToBePlaced(core: number): boolean {
    return this.leads[core] === core && !this.isFixed(core);
  }

  /** The cores that a lead core takes. */
  widthOf(core: number): number {
    return this.#groups[core].length;
  }

  sdramOf(core: number): number {
    return this.#groups[core].reduce((bytes, one) => bytes + this.plan.cores[one].reservedSdramBytes, 0);
  }

  freeCores(chip: number): number {
    return this.#freeIds[chip].length - this.#taken[chip];
  }

  freeSdram(chip: number): number {
    return this.#freeSdram[chip];
  }

  hasRoom(chip: number, core: number): boolean {
    return this.freeCores(chip) >= this.widthOf(core) && this.sdramOf(core) <= this.#freeSdram[chip];
  }

  put(core: number, chip: number): void {
    this.chipOf[core] = chip;
    this.tenants[chip].push(core);
    this.#taken[chip] += this.widthOf(core);
    this.#freeSdram[chip] -= this.sdramOf(core);
  }

  lift(core: number): void {
    const chip = this.chipOf[core];
    this.tenants[chip].splice(this.tenants[chip].indexOf(core), 1);
    this.#taken[chip] -= this.widthOf(core);
    this.#freeSdram[chip] += this.sdramOf(core);
    this.chipOf[core] = -1;
  }

  /** On each chip, cores take the lowest free ids in order of arrival. */
  locations(): Location[] {
    const locations = new Array<Location>(this.leads.length);
    for (const [core, location] of this.#fixed) locations[core] = location;
    for (const [chip, leads] of this.tenants.entries()) {
      for (const [order, core] of leads.flatMap((lead) => this.#groups[lead]).entries())
        locations[core] = { chip, p: this.#freeIds[chip][order] };
    }
    return locations;
  }

  /** Those that name a core go first, so that those that name only a chip do not take it. */
  #placeFixed(): void {
    const { cores, network } = this.plan;
    for (const namesCore of [true, false]) {
      cores.forEach(({ kind, population }, core) => {
        const { placement } = network.populations[population];
        if (placement && CORE_KINDS[kind].fires && (placement.p !== undefined) === namesCore)
          this.#fix(core, placement);
      });
    }
    for (const [lead, { chip }] of [...this.#fixed]) {
      const { x, y } = this.machine.chips[chip];
      for (const core of this.#groups[lead].slice(0, -1)) this.#fix(core, { x, y });
    }
  }

  #fix(core: number, { x, y, p }: { x: number; y: number; p?: number }): void {
    const { reservedSdramBytes } = this.plan.cores[core];
    const { population, first } = this.plan.cores[this.leads[core]];
    const { chips, name, dead } = this.machine;
    const what = `Population ${quoted(this.plan.network.populations[population].label)} is fixed to chip (${x}, ${y})`;
    const chip = chips.findIndex((other) => other.x === x && other.y === y);
    if ([...dead.chips, ...dead.cutOff].some((other) => other.x === x && other.y === y)) {
      throw new FitError(`${what}, which is dead or cut off. Choose a working chip.`);
    }
    if (chip < 0)
      throw new OutOfRoom(`${what}, which this ${name} machine lacks. Choose a chip that it has.`, 1.5);

    const free = this.#freeIds[chip];
    const position = free.findIndex((id) => id >= (p ?? 0));
    if (p !== undefined && first === 0 && free[position] !== p) {
      throw new FitError(
        `${what}, core ${p}, which is dead, reserved or taken. Free there: ${free.join(", ") || "none"}.`,
      );
    }
    if (position < 0 || reservedSdramBytes > this.#freeSdram[chip]) {
      const lacking = position < 0 ? "cores" : `SDRAM (a core needs ${countOf(reservedSdramBytes, "byte")})`;
      throw new FitError(
        `${what}, which runs out of ${lacking} after ${countOf(first, "neuron")} of it. ` +
          "Make it smaller, or leave its place open.",
      );
    }
    this.#fixed.set(core, { chip, p: free.splice(position, 1)[0] });
    this.chipOf[core] = chip;
    this.#freeSdram[chip] -= reservedSdramBytes;
  }

  /** Dead links can leave boards that each work but cannot reach each other. Fixed cores decide which are used. */
  #largestIsland(): number[] {
    const search = new Search(this.mesh);
    const seen = new Set<number>();
    const [anchor] = this.#fixed.values();
    let largest: number[] = [];
    for (const root of anchor ? [anchor.chip] : this.machine.chips.keys()) {
      if (seen.has(root)) continue;
      search.startAt(root);
      search.nearest(Infinity);
      for (const chip of search.found) seen.add(chip);
      if (search.found.length > largest.length) largest = [...search.found];
    }
    return largest.sort((a, b) => a - b);
  }
}
