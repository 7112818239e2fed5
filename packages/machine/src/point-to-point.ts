import { LINKS_PER_CHIP, oppositeLink } from "./router.ts";

/** Per chip: the link that leads towards a destination (-1 on arrival), and the hops left (-1 if there is no way). */
export interface Routes {
  link: Int8Array;
  hops: Int32Array;
}

/**
 * Floods outwards from the destinations, as the monitors do at boot, so that each chip learns a shortest way to the
 * nearest. `links[chip][link]` is the chip at the far end, or -1; every link works both ways.
 */
export function routesTo(
  destinations: number[],
  links: number[][],
  mayCross: (from: number, to: number) => boolean,
): Routes {
  const routes = { link: new Int8Array(links.length).fill(-1), hops: new Int32Array(links.length).fill(-1) };
  const reached = [...destinations];
  for (const chip of reached) routes.hops[chip] = 0;
  for (const chip of reached) {
    for (let link = 0; link < LINKS_PER_CHIP; link++) {
      const next = links[chip][link];
      if (next < 0 || routes.hops[next] >= 0 || !mayCross(chip, next)) continue;
      routes.link[next] = oppositeLink(link);
      routes.hops[next] = routes.hops[chip] + 1;
      reached.push(next);
    }
  }
  return routes;
}
