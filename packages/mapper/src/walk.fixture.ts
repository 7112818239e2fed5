import { oppositeLink } from "@vspin/machine";
import type { Mapping } from "./types.ts";

/** Sends one packet as routers would. Throws if it is lost, takes a dead link, or meets any chip twice. */
export function deliver({ machine, tables }: Mapping, from: number, key: number) {
  const reached: string[] = [];
  const ports: number[] = [];
  const hopsToTargets: number[] = [];
  const visited = new Set<number>();
  const queue = [{ chip: from, inLink: -1, hops: 0 }];
  for (const { chip, inLink, hops } of queue) {
    if (visited.has(chip)) throw new Error(`key ${key} meets chip ${chip} twice`);
    visited.add(chip);
    const entry = tables[chip].find(({ key: wanted, mask }) => (key & mask) >>> 0 === wanted);
    if (!entry && inLink < 0) throw new Error(`key ${key} matches nothing on its own chip`);
    const links = entry?.links ?? 1 << oppositeLink(inLink);
    if (entry?.cores.length) hopsToTargets.push(hops);
    for (const p of entry?.cores ?? []) reached.push(`${chip}:${p}`);
    for (const [link, far] of machine.chips[chip].links.entries()) {
      if ((links & (1 << link)) === 0) continue;
      if (far < 0) throw new Error(`key ${key} leaves chip ${chip} by the dead link ${link}`);
      ports.push(chip * 6 + link);
      queue.push({ chip: far, inLink: oppositeLink(link), hops: hops + 1 });
    }
  }
  return { reached: reached.sort(), ports, hopsToTargets };
}
