import { CORE_KINDS, type Mapping } from "@vspin/mapper";

/** The length of a core's queue of tasks. */
export const MOST_QUEUED_UPDATES = 15;

/** Whether a core's clock follows the hardware timer even when its updates fall behind. */
export function followsTimer({ toolchain, cores }: Mapping, core: number): boolean {
  return toolchain.tickFollowsTimer && cores[core].kind !== "source";
}

/** How the toolchain reports a core whose timer fired `overruns` times with up to `mostQueued` updates unfinished. */
export function overrunProvenance(
  mapping: Mapping,
  core: number,
  overruns: number,
  mostQueued: number,
): Record<string, number> {
  if (CORE_KINDS[mapping.cores[core].kind].servesRows) return {};
  if (followsTimer(mapping, core)) return { Max_backgrounds_queued: mostQueued };
  return {
    Times_the_timer_tic_over_ran: overruns,
    Max_number_of_times_timer_tic_over_ran: overruns > 0 ? mostQueued - 1 : 0,
  };
}

/** When one core gets round to its updates, which run in whatever time its packets leave. */
export class CoreSchedule {
  /** Updates run so far in this segment. */
  updates = 0;
  overruns = 0;
  mostQueued = 1;
  lostUpdates = 0;
  private readonly updateCycles: number;
  /** Updates that have been asked for and not begun. */
  private waiting = 0;
  /** Cycles that begun updates still need. Below 0, time that was free for the waiting ones. */
  private owed = 0;

  constructor(updateCycles: number) {
    this.updateCycles = updateCycles;
  }

  /** The timer fires. Returns how many updates run now: none, one, or several that catch up. */
  timerFires(): number {
    const unfinished = this.waiting + (this.owed > 0 ? 1 : 0);
    if (unfinished > 0) this.overruns++;
    if (this.waiting < MOST_QUEUED_UPDATES) {
      this.waiting++;
      this.mostQueued = Math.max(this.mostQueued, unfinished + 1);
    } else {
      this.lostUpdates++;
    }
    let begun = 0;
    for (; this.waiting > 0 && this.owed <= 0; this.waiting--, begun++) {
      // The newest update cannot have begun before its own tick.
      this.owed = (this.waiting === 1 ? 0 : this.owed) + this.updateCycles;
    }
    return begun;
  }

  /** Ends a tick in which updates took on `extra` cycles of sending, and had `free` cycles to run in. */
  tickEnds(extra: number, free: number): void {
    this.owed += extra - free;
    if (this.waiting === 0) this.owed = Math.max(0, this.owed);
  }

  get cyclesLeft(): number {
    return Math.max(0, this.owed + this.waiting * this.updateCycles);
  }

  reset(): void {
    this.updates = this.waiting = this.owed = 0;
  }
}
