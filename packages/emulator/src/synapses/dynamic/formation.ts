import { roundHalfEven } from "@vspin/base";
import { CHANCE_STEPS, formationChances, type Random, type Rewiring } from "@vspin/network";

/** Decides by distance whether a synapse forms. Both populations lie on one grid, whose edges are joined. */
export class Formation {
  private readonly grid: Rewiring["grid"];
  private readonly chances: Uint16Array;
  private readonly keepsQuirks: boolean;

  constructor(rewiring: Rewiring, keepsQuirks: boolean) {
    this.grid = rewiring.grid;
    this.chances = formationChances(rewiring);
    this.keepsQuirks = keepsQuirks;
  }

  forms(source: number, target: number, random: Random): boolean {
    const [gridX, gridY] = this.grid;
    const across = this.quotient(source, gridX) - this.quotient(target, gridX);
    const along = source - target - (this.quotient(source, gridY) - this.quotient(target, gridY)) * gridY;
    const squared = apart(across, gridX) ** 2 + apart(along, gridY) ** 2;
    return squared < this.chances.length && random.below(CHANCE_STEPS) <= this.chances[squared];
  }

  /** The toolchain writes a side's reciprocal with 31 fraction bits, and the binary reads 32: so it gets half. */
  private quotient(neuron: number, side: number): number {
    return Math.floor(this.keepsQuirks ? (neuron * roundHalfEven(2 ** 31 / side)) / 2 ** 32 : neuron / side);
  }
}

function apart(difference: number, side: number): number {
  const distance = Math.abs(difference);
  if (side === 1) return 0;
  return distance > side >> 1 ? distance - side : distance;
}
