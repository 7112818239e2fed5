import type { Accounts } from "../accounting/accounts.ts";
import type { Counters } from "../accounting/counters.ts";
import type { CoreApp } from "../apps/core-app.ts";
import type { Fabric } from "../chip/fabric.ts";
import type { Stranded } from "../chip/traffic.ts";
import type { ThreadContext, TickSpikes } from "../context.ts";
import type { Ring } from "../synapses/ring.ts";
import type { Synapses } from "../synapses/synapses.ts";
import type { CoreRecord } from "../types.ts";

/** What a scheduler drives. */
export interface ThreadParts {
  context: ThreadContext;
  fabric: Fabric;
  /** In the order of the mapping, which for those that fire is that of their keys. */
  cores: CoreApp[];
  rings: Ring[];
  synapses: Synapses;
  counters: Counters;
  accounts: Accounts;
}

/** Decides when cores update and when packets take effect: one for ideal timing, one for the board's. */
export interface Scheduler {
  /** Runs the cores for a tick; `offset` is its position in the window. */
  update(tick: number, offset: number): void;
  /** Does what it can for `tick`, the first of the next window, while other threads may still be at work. */
  getAhead?(tick: number): void;
  /** Takes in one tick's spikes from all threads, once the window has been exchanged, and settles the tick. */
  receive(tick: number, offset: number, elapsed: number, spikes: TickSpikes): void;
  /** Forgets everything that is on its way. */
  reset(): void;
  /** Adds what only the scheduler knows to a core's record. */
  amend(localCore: number, record: CoreRecord): void;
  /** Packets that never got through, and each chip's counters of that. */
  congestion(): { stranded: Stranded[]; provenance: Map<number, Record<string, number>> };
}
