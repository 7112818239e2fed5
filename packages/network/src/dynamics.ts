import type { Network, Projection, Recorder, Rewiring } from "./types.ts";

/** Whether a projection's synapses are changed by more than its own rule, or change others. */
export function isDynamic({ control, modulation, changeable, rewiring }: Projection): boolean {
  return (control ?? modulation ?? changeable ?? rewiring) !== undefined;
}

/** Whether a projection's weights can change during a run. */
export function changesWeights({ plasticity, changeable }: Projection): boolean {
  return changeable !== undefined || plasticity?.programs[7].weight !== undefined;
}

/** Whether a recorder samples a variable, rather than listing events. */
export function isSampled({ variable, ofSynapses }: Recorder): boolean {
  return variable !== "spikes" && !ofSynapses;
}

/** The board makes either several attempts in every tick, or one in every few, and rounds both down. */
export function rewiringPace({ attemptsPerSecond }: Rewiring, timestepMs: number) {
  const [periodUs, tickUs] = [(1 / attemptsPerSecond) * 1e6, Math.round(timestepMs * 1000)];
  return {
    attempts: Math.max(1, Math.floor(tickUs / periodUs)),
    everyTicks: Math.max(1, Math.floor(periodUs / tickUs)),
  };
}

/** A table of the board's holds chances in these steps. */
export const CHANCE_STEPS = 65535;

/** The last squared distance in the toolchain's table. It tries neurons up to each side's square, and takes a root. */
function farthestOn([gridX, gridY]: Rewiring["grid"]): number {
  const across = gridX > 1 ? Math.max(gridX >> 1, Math.floor((gridY ** 2 - 1) / gridX) - gridX) : 0;
  return Math.ceil(Math.sqrt(across ** 2 + (gridY >> 1) ** 2) ** 2);
}

/** The chance of forming a synapse, in `CHANCE_STEPS`, by squared distance. Beyond the table it is 0. */
export function formationChances({ grid, formation: { peak, sigma } }: Rewiring): Uint16Array {
  const farthest = farthestOn(grid);
  const reach = Math.floor(2 * sigma ** 2 * Math.log(peak * CHANCE_STEPS));
  return Uint16Array.from(
    { length: Math.max(0, Math.min(farthest, reach) + 1) },
    (_, squared) => peak * Math.exp(-squared / (2 * sigma ** 2)) * CHANCE_STEPS,
  );
}

/** A Poisson source that feeds nothing else gives such input through SDRAM, without packets. */
export function bypassesRows(
  network: Network,
  { pre, post, connector, delay, definition }: Projection,
): boolean {
  const [source, target] = [network.populations[pre], network.populations[post]];
  return (
    source.kind === "poisson" &&
    source.size === target.size &&
    connector.type === "OneToOneConnector" &&
    definition === undefined &&
    delay === network.timestepMs &&
    network.projections.filter((other) => other.pre === pre).length === 1
  );
}

/** Whether the board keeps a projection's synapses in the plastic part of its rows. */
export function hasPlasticRows({ plasticity, changeable, control }: Projection): boolean {
  return (plasticity ?? changeable ?? control) !== undefined;
}
