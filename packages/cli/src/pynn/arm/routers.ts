import type { Usage } from "@vspin/arm";
import type { ChipRecord } from "@vspin/emulator";
import { LINKS_PER_CHIP } from "@vspin/machine";
import { Counters } from "./counters.ts";

type RouterUsage = Usage["routers"][number];

const NOT_COUNTED = { mean: 0, worst: 0, overrunTicks: 0, firstOverrunTick: -1, worstLagTicks: 0 };
/** A chip's reinjector keeps these from one load to the next. The toolchain clears the router's own for each stretch. */
const OF_THE_REINJECTOR = /Reinject|^Dumped_/;
/** The toolchain's own loading and polling, and facts of the table. */
const NOT_OF_THE_RUN = /_(P2P|NN|FR)_|^Entries$/;

/** One router's packets, over the stretches in which the network ran. */
export class RouterTally {
  private readonly linkPackets = new Array<number>(LINKS_PER_CHIP).fill(0);
  private readonly router = new Counters();
  readonly reinjector = new Counters();

  add(before: RouterUsage, after: RouterUsage): void {
    for (const link of this.linkPackets.keys())
      this.linkPackets[link] += after.linkPackets[link] - before.linkPackets[link];
    this.router.restart();
  }

  set(name: string, value: number): void {
    if (!NOT_OF_THE_RUN.test(name))
      (OF_THE_REINJECTOR.test(name) ? this.reinjector : this.router).set(name, value);
  }

  report(): ChipRecord {
    return {
      linkPackets: this.linkPackets,
      sdram: NOT_COUNTED,
      router: NOT_COUNTED,
      links: this.linkPackets.map(() => NOT_COUNTED),
      provenance: { ...this.router.totals(), ...this.reinjector.totals() },
    };
  }
}
