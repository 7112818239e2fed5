import { CHANCE_STEPS, formationChances, type Random, type Rewiring } from "@vspin/network";

/** Decides by distance whether a synapse forms. Both populations lie on one grid, whose edges are joined. */
export class Formation {
  private readonly grid: Rewiring["grid"];
  private readonly chances: Uint16Array;

  constructor(rewiring: Rewiring) {
    this.grid = rewiring.grid;
    this.chances = formationChances(rewiring);
  }

  forms(source: number, target: number, random: Random): boolean {
    const [gridX, gridY] = this.grid;
    const across = gridX > 1 ? apart(Math.floor(source / gridX) - Math.floor(target / gridX), gridX) : 0;
    const along = apart((source % gridY) - (target % gridY), gridY);
    const squared = across ** 2 + along ** 2;
    return squared < this.chances.length && random.below(CHANCE_STEPS) <= this.chances[squared];
  }
}

function apart(difference: number, side: number): number {
  const distance = Math.abs(difference);
  return distance > side >> 1 ? distance - side : distance;
}
