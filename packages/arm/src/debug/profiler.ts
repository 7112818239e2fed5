import { createHash } from "node:crypto";
import type { Core } from "../chip/core.ts";
import { ITCM_BYTES } from "../cpu/layout.ts";

/** Where the cycles of one program went, over all the cores that ran it. */
export interface Profile {
  /** The ITCM as it was loaded, which tells one program from another. */
  itcm: Uint8Array;
  name: string;
  /** How often it was started on a core. */
  loads: number;
  /** All in which a core was awake: also those of waking, and of an idle loop's turns that were counted and not run. */
  cycles: number;
  /** By address. Outside the ITCM, by the first address of each `FAR_BYTES`. */
  cyclesAt: Map<number, number>;
}

const FAR_BYTES = 256;

interface Tally extends Profile {
  /** By halfword of the ITCM, since a map is too slow for every instruction. */
  near: Float64Array;
}

const keyOf = (itcm: Uint8Array) => createHash("sha1").update(itcm).digest("hex");

function addTo(cyclesAt: Profile["cyclesAt"], address: number, cycles: number): void {
  cyclesAt.set(address, (cyclesAt.get(address) ?? 0) + cycles);
}

/** Counts the cycles of every instruction on one chip. */
export class Profiler {
  private readonly tallies = new Map<string, Tally>();
  /** With the cycles that are already in the tally. */
  private readonly running = new Map<Core, { tally: Tally; counted: number }>();

  started(core: Core, itcm: Uint8Array): void {
    const key = keyOf(itcm);
    const tally = this.tallies.get(key) ?? {
      ...{ itcm, name: "", loads: 0, cycles: 0 },
      ...{ cyclesAt: new Map(), near: new Float64Array(ITCM_BYTES / 2) },
    };
    this.tallies.set(key, tally);
    this.running.set(core, { tally, counted: 0 });
    tally.loads++;
    const { near, cyclesAt } = tally;
    function executed(address: number, cycles: number): void {
      if (address < ITCM_BYTES) near[address >> 1] += cycles;
      else addTo(cyclesAt, address - (address % FAR_BYTES), cycles);
    }
    core.processor.observer = { ...core.processor.observer, executed };
  }

  /** Call before a core is stopped, and before `report`. A program tells its name only once it runs. */
  settle(core: Core, name: string, now: number): void {
    const entry = core.isOn ? this.running.get(core) : undefined;
    if (!entry) return;
    core.catchUp(now);
    entry.tally.name ||= name;
    entry.tally.cycles += core.busyCycles - entry.counted;
    entry.counted = core.busyCycles;
  }

  report(): Profile[] {
    return [...this.tallies.values()].map(({ near, cyclesAt, ...profile }) => ({
      ...profile,
      cyclesAt: new Map([
        ...[...near.keys()].filter((at) => near[at] > 0).map((at) => [2 * at, near[at]] as const),
        ...cyclesAt,
      ]),
    }));
  }
}

/** One for each program, the busiest first. It uses up those that it is given. */
export function joinProfiles(profiles: Profile[]): Profile[] {
  const joined = new Map<string, Profile>();
  for (const profile of profiles) {
    const key = keyOf(profile.itcm);
    const first = joined.get(key) ?? profile;
    joined.set(key, first);
    if (first === profile) continue;
    first.name ||= profile.name;
    first.loads += profile.loads;
    first.cycles += profile.cycles;
    for (const [address, cycles] of profile.cyclesAt) addTo(first.cyclesAt, address, cycles);
  }
  return [...joined.values()].sort((a, b) => b.cycles - a.cycles);
}
