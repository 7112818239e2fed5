import { LINKS_PER_CHIP } from "@vspin/machine";
import { Random, streamSeed } from "@vspin/network";
import { hexDistance } from "./distance.ts";
import type { Floor } from "./floor.ts";
import type { Tie } from "./ties.ts";

/** The effort is counted in ties looked at, never in time, so that every host finds the same placement. */
const LOOKS_PER_TIE = 4000;
const MOST_LOOKS = 6e6;
const LOOKS_PER_MOVE = 16;
const ROUNDS = 20;
/** The first and last temperature, as a share of the mean weight of a core's ties. */
const WARM = 0.3;
const COLD = 0.003;
const WHOLE_CHIP_SHARE = 0.03;

/** Shortens the ties by simulated annealing. It starts only warm, to keep the outline of what it is given. */
export function anneal(floor: Floor, ties: Tie[]): void {
  const annealer = new Annealer(floor, ties);
  const looks = Math.min(MOST_LOOKS, LOOKS_PER_TIE * ties.length) / ROUNDS;
  const scale = ties.reduce((sum, { weight }) => sum + 2 * weight, 0) / floor.chipOf.length;
  for (let round = 0; round < ROUNDS; round++) {
    const temperature = scale * WARM * (COLD / WARM) ** (round / (ROUNDS - 1));
    for (annealer.looks = 0; annealer.looks < looks; annealer.looks += LOOKS_PER_MOVE)
      annealer.move(temperature);
  }
}

class Annealer {
  looks = 0;
  readonly #floor: Floor;
  readonly #ties: Tie[];
  readonly #tiesOf: Tie[][];
  readonly #distance: (a: number, b: number) => number;
  /** A mapping does not depend on the run's seed. */
  readonly #random = new Random(streamSeed(0, "placer"));

  constructor(floor: Floor, ties: Tie[]) {
    this.#floor = floor;
    this.#ties = ties;
    this.#distance = hexDistance(floor.machine);
    this.#tiesOf = floor.plan.cores.map(() => []);
    for (const tie of ties) {
      this.#tiesOf[tie.a].push(tie);
      this.#tiesOf[tie.b].push(tie);
    }
  }

  /** Tries to bring a core, or all on its chip, to the chip of a core that it is tied to, or beside that. */
  move(temperature: number): void {
    const floor = this.#floor;
    const tie = this.#ties[this.#below(this.#ties.length)];
    const flipped = this.#below(2) === 0;
    const core = flipped ? tie.a : tie.b;
    const partnerChip = floor.chipOf[flipped ? tie.b : tie.a];
    const link = this.#below(2 * LINKS_PER_CHIP);
    const to = link < LINKS_PER_CHIP ? floor.mesh[partnerChip * LINKS_PER_CHIP + link] : partnerChip;
    const from = floor.chipOf[core];
    if (to < 0 || to === from || floor.isFixed(core)) return;

    const there = floor.tenants[to];
    if (this.#random.uniform() < WHOLE_CHIP_SHARE) {
      this.#trySwap([...floor.tenants[from]], from, [...there], to, temperature);
    } else {
      const slot = this.#below(there.length + floor.freeCores(to));
      this.#trySwap([core], from, there.slice(slot, slot + 1), to, temperature);
    }
  }

  #trySwap(going: number[], from: number, coming: number[], to: number, temperature: number): void {
    const floor = this.#floor;
    const cores = this.#widthOf(going) - this.#widthOf(coming);
    const bytes = this.#sdramOf(going) - this.#sdramOf(coming);
    if (cores > floor.freeCores(to) || -cores > floor.freeCores(from)) return;
    if (bytes > floor.freeSdram(to) || -bytes > floor.freeSdram(from)) return;

    const change = this.#pretend(going, to) + this.#pretend(coming, from);
    for (const core of going) floor.chipOf[core] = from;
    for (const core of coming) floor.chipOf[core] = to;
    if (change > temperature * this.#random.exponential()) return;
    for (const core of going.concat(coming)) floor.lift(core);
    for (const core of going) floor.put(core, to);
    for (const core of coming) floor.put(core, from);
  }

  /** Moves cores in `chipOf` alone, and gives the change in the weighted length of all ties. */
  #pretend(cores: number[], to: number): number {
    const { chipOf } = this.#floor;
    let change = 0;
    for (const core of cores) {
      for (const { a, b, weight } of this.#tiesOf[core]) {
        const partnerChip = chipOf[a === core ? b : a];
        change += weight * (this.#distance(to, partnerChip) - this.#distance(chipOf[core], partnerChip));
      }
      this.looks += this.#tiesOf[core].length;
      chipOf[core] = to;
    }
    return change;
  }

  #sdramOf(cores: number[]): number {
    return cores.reduce((bytes, core) => bytes + this.#floor.sdramOf(core), 0);
  }

  #widthOf(cores: number[]): number {
    return cores.reduce((width, core) => width + this.#floor.widthOf(core), 0);
  }

  #below(limit: number): number {
    return Math.floor(this.#random.uniform() * limit);
  }
}
