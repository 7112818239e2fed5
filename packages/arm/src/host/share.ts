import { Chip } from "../chip/chip.ts";
import { CORES_PER_CHIP } from "../chip/device.ts";
import type { EventSink } from "../chip/packet.ts";
import { routerMemory } from "../chip/router-memory.ts";
import { NEVER, type Timing } from "../chip/timing.ts";
import { Processors } from "../cpu/processors.ts";
import type { Identity } from "../monitor/boot.ts";
import { type Firmware, Monitor, type Notice } from "../monitor/monitor.ts";
import { Events } from "./events.ts";

/** The engine's shortcuts, which change no result. Tests and benchmarks switch them off. */
export interface Shortcuts {
  translates: boolean;
  skipsIdleLoops: boolean;
}

export interface ShareJob extends Shortcuts {
  chips: Identity[];
  firmware: Firmware;
  timing: Timing;
  routers: SharedArrayBuffer;
  toChips: SharedArrayBuffer;
  toFabric: SharedArrayBuffer;
}

export type Method =
  | "receive"
  | "signal"
  | "start"
  | "read"
  | "write"
  | "usage"
  | "iobuf"
  | "itcmOf"
  | "startProfiling"
  | "profiles";
export type Call = [chip: number, method: Method, args: unknown[]];

/** What came of a turn: a result for each call, and what the monitors had to say. */
export interface Outcome {
  results: unknown[];
  notices: Notice[];
}

/** The chips of one thread. */
export class Share implements EventSink {
  /** By the chip's index in the machine. */
  readonly monitors: Monitor[] = [];
  wakeTime = 0;
  private readonly own: Monitor[];
  /** Of each of its own monitors, or 0 after news. Most sleep, and asking them in every window would cost more than running the rest. */
  private readonly wakeTimes: Float64Array;
  /** By the chip's index in the machine, its place among the own. */
  private readonly places: number[] = [];
  private readonly toChips: Events;
  private notices: Notice[] = [];
  private now = 0;

  constructor({ chips, firmware, timing, routers, toChips, toFabric, translates, skipsIdleLoops }: ShareJob) {
    const processors = new Processors(
      chips.length * CORES_PER_CHIP,
      timing,
      translates ? undefined : Infinity,
    );
    const wiring = {
      fabric: new Events(toFabric),
      timing,
      skipsIdleLoops,
      addProcessor: processors.add.bind(processors),
    };
    this.toChips = new Events(toChips);
    this.wakeTimes = new Float64Array(chips.length);
    this.own = chips.map((identity, place) => {
      const { index, cores: working, monitor } = identity;
      this.places[index] = place;
      const chip = new Chip({
        ...wiring,
        index,
        working,
        monitor,
        routerMemory: routerMemory(routers, index),
      });
      this.monitors[index] = new Monitor(chip, identity, firmware, timing, (notice) =>
        this.notices.push(notice),
      );
      return this.monitors[index];
    });
  }

  add(event: number, index: number, core: number, time: number, header = 0, key = 0, payload = 0): void {
    const { chip } = this.monitors[index];
    chip.now = this.now;
    chip.hear(event, core, time, header, key, payload);
    this.wakeTimes[this.places[index]] = 0;
  }

  /** Takes the fabric's events and the calls, and runs to `end`, which may be `start`. Most turns have no outcome. */
  turn(start: number, end: number, calls: Call[] | undefined): Outcome | undefined {
    const { own, wakeTimes } = this;
    this.now = start;
    this.toChips.moveTo(this);
    const results = calls?.map(([index, method, args]) => {
      const monitor = this.monitors[index];
      monitor.chip.now = start;
      wakeTimes[this.places[index]] = 0;
      return (monitor[method] as (...args: unknown[]) => unknown)(...args);
    });
    let soonest = NEVER;
    for (let index = 0; index < own.length; index++) {
      if (wakeTimes[index] <= end) {
        const monitor = own[index];
        if (end > start && monitor.wakeTime < end) monitor.advance(start, end);
        wakeTimes[index] = monitor.wakeTime;
      }
      if (wakeTimes[index] < soonest) soonest = wakeTimes[index];
    }
    this.wakeTime = soonest;
    if (!results && this.notices.length === 0) return undefined;
    const outcome = { results: results ?? [], notices: this.notices };
    this.notices = [];
    return outcome;
  }
}
