import type { Network } from "@vspin/network";
import type { Fabric } from "../../chip/fabric.ts";
import type { TickSpikes } from "../../context.ts";

/** Visits a tick's spikes as a board sends them: a spike array's from its last neuron down, and all others upwards. */
export function inSendingOrder(
  { populations }: Network,
  fabric: Fabric,
  { spikes, start, end }: TickSpikes,
  visit: (key: number, count: number) => void,
): void {
  for (let first = start; first < end; ) {
    const route = fabric.routes[fabric.routeOf[spikes[first]]];
    let next = first + 2;
    if (route?.stage === 0 && populations[route.population].kind === "array") {
      const beyond = fabric.firstKey(route.population, 0) + populations[route.population].size;
      while (next < end && spikes[next] < beyond) next += 2;
    }
    for (let at = next - 2; at >= first; at -= 2) visit(spikes[at], spikes[at + 1]);
    first = next;
  }
}
