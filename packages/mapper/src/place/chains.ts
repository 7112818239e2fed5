import { Search } from "../route/mesh.ts";
import type { Floor } from "./floor.ts";
import type { Tie } from "./ties.ts";

interface Chain {
  cores: number[];
  /** The positions of its ends. */
  low: number;
  high: number;
}

/** Strings the cores into chains, heaviest tie first, so that those that talk most end up side by side. */
export function chainsOf(coreCount: number, ties: Tie[]): number[][] {
  const chainOf = Array.from({ length: coreCount }, (_, core): Chain => ({ cores: [core], low: 0, high: 0 }));
  const position = new Int32Array(coreCount);
  const nearerHighEnd = (core: number) => 2 * position[core] >= chainOf[core].low + chainOf[core].high;
  for (const { a, b } of ties.toSorted((one, other) => other.weight - one.weight)) {
    if (chainOf[a] === chainOf[b]) continue;
    const [stays, moves] = chainOf[a].cores.length >= chainOf[b].cores.length ? [a, b] : [b, a];
    const [long, short] = [chainOf[stays], chainOf[moves]];
    const [atHighEnd, highEndFirst] = [nearerHighEnd(stays), nearerHighEnd(moves)];
    for (const core of short.cores) {
      const offset = 1 + (highEndFirst ? short.high - position[core] : position[core] - short.low);
      position[core] = atHighEnd ? long.high + offset : long.low - offset;
      chainOf[core] = long;
      long.cores.push(core);
    }
    if (atHighEnd) long.high += short.cores.length;
    else long.low -= short.cores.length;
  }
  return [...new Set(chainOf)].map(({ cores }) => cores.sort((a, b) => position[a] - position[b]));
}

/** Lays chains along a walk from chip to neighbouring chip that keeps near its start. False if some core is left over. */
export function layChains(floor: Floor, chains: number[][]): boolean {
  const home = new Search(floor.mesh);
  const around = new Search(floor.mesh);
  let chip = floor.chipOf.find((fixed) => fixed >= 0) ?? floor.usable[0];
  home.startAt(chip);
  home.nearest(Infinity);

  const nearestWithRoom = (core: number, count: number) => {
    around.startAt(chip);
    const fits = (other: number) => floor.freeCores(other) >= count && floor.hasRoom(other, core);
    return around.nearestWhere(fits, home.hops);
  };
  const coresPerChip = floor.usable.reduce((most, other) => Math.max(most, floor.freeCores(other)), 0);
  for (const chain of chains.toSorted((a, b) => b.length - a.length)) {
    const waiting = chain.filter((core) => floor.isToBePlaced(core));
    const width = waiting.reduce((cores, core) => cores + floor.widthOf(core), 0);
    // A chain that one chip can hold needs no link at all.
    const whole = waiting.length > 1 && width <= coresPerChip ? nearestWithRoom(waiting[0], width) : -1;
    if (whole >= 0) chip = whole;
    for (const core of waiting) {
      chip = nearestWithRoom(core, 1);
      if (chip < 0) return false;
      floor.put(core, chip);
    }
  }
  return true;
}
