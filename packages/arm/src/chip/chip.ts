import { Core, type CoreWiring } from "./core.ts";
import { CORES_PER_CHIP } from "./device.ts";
import { Event } from "./packet.ts";
import { RouterRegisters } from "./router-registers.ts";
import { SdramPort } from "./sdram-port.ts";
import { SystemBus } from "./system-bus.ts";
import { SystemController } from "./system-controller.ts";
import { NEVER } from "./timing.ts";

export interface ChipOptions
  extends Pick<CoreWiring, "fabric" | "timing" | "skipsIdleLoops" | "addProcessor"> {
  /** Among the machine's chips. */
  index: number;
  /** A bit for each working core, the monitor's included. */
  working: number;
  monitor: number;
  routerMemory: Int32Array;
}

/** A SpiNNaker chip but for its router's data path and its monitor core. This file wires what the cores share. */
export class Chip {
  readonly bus: SystemBus;
  readonly controller: SystemController;
  /** When a core next has anything to do. */
  wakeTime = NEVER;
  /** The start of the present window. */
  now = 0;
  /** The core that a debugger has stopped in the middle of its turn. */
  halted: { core: Core; horizon: number } | undefined;
  private readonly router: RouterRegisters;
  private readonly wiring: CoreWiring;
  /** Each is made when it is first needed. */
  private readonly byId: (Core | undefined)[] = new Array(CORES_PER_CHIP).fill(undefined);
  private made: Core[] = [];

  constructor({ index, working, monitor, routerMemory, ...rest }: ChipOptions) {
    this.router = new RouterRegisters(routerMemory);
    this.controller = new SystemController(working, monitor, {
      interruptsChanged: (cores, time) => {
        for (const core of this.made) if (cores & (1 << core.id)) core.systemLineChanged(time, this.now);
        this.findWakeTime();
      },
      sleepingCores: () =>
        this.made.reduce(
          (mask, core) => (core.isOn && !core.processor.isAsleep ? mask & ~(1 << core.id) : mask),
          working,
        ),
    });
    this.bus = new SystemBus(this.router, this.controller);
    const { bus, router, controller } = this;
    this.wiring = { ...rest, chip: index, bus, router, controller, port: new SdramPort(rest.timing) };
  }

  /** Those that have ever been used, by ascending id. */
  get cores(): readonly Core[] {
    return this.made;
  }

  core(id: number): Core {
    let core = this.byId[id];
    if (core) return core;
    core = new Core(id, this.wiring);
    this.byId[id] = core;
    this.made = this.byId.filter((each) => each !== undefined);
    return core;
  }

  /** After a core was started, stopped or disturbed from outside. */
  findWakeTime(): void {
    let soonest = NEVER;
    for (const core of this.made) if (core.wakeTime < soonest) soonest = core.wakeTime;
    this.wakeTime = soonest;
  }

  /** Takes an event from the fabric. */
  hear(event: number, id: number, time: number, header: number, key: number, payload: number): void {
    if (event === Event.packet || event === Event.taken) {
      const core = this.core(id);
      if (event === Event.packet) core.comms.arrive(time, header, key, payload);
      else core.comms.depart(time);
      core.disturb(core.comms.due, this.now);
      if (core.wakeTime < this.wakeTime) this.wakeTime = core.wakeTime;
      return;
    }
    if (event === Event.dump) {
      // Nobody may be listening, and then only this empties the queue.
      this.router.advance(this.now - this.wiring.timing.window);
      this.router.dump(time, header, key, payload, id);
    } else this.router.setBlocked(id === 1, time);
    for (const core of this.made) core.routerChanged(time, this.now);
    this.findWakeTime();
  }

  /** Runs the cores to the end of a window, the one that is furthest behind first. */
  advance(end: number): void {
    const { made, halted } = this;
    if (halted) {
      halted.core.advance(end, halted.horizon);
      if (halted.core.processor.isHalted) return;
      this.halted = undefined;
    }
    for (;;) {
      let first: Core | undefined;
      let soonest = NEVER;
      let horizon = NEVER;
      for (let index = 0; index < made.length; index++) {
        const { wakeTime } = made[index];
        if (wakeTime < soonest) {
          horizon = soonest;
          soonest = wakeTime;
          first = made[index];
        } else if (wakeTime < horizon) horizon = wakeTime;
      }
      this.wakeTime = soonest;
      if (first === undefined || soonest >= end) return;
      first.advance(end, horizon);
      if (first.processor.isHalted) {
        this.halted = { core: first, horizon };
        return;
      }
    }
  }
}
