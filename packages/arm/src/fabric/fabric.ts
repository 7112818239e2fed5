import { LINKS_PER_CHIP, type Machine } from "@vspin/machine";
import { Event, type EventSink } from "../chip/packet.ts";
import { routerMemory } from "../chip/router-memory.ts";
import type { Timing } from "../chip/timing.ts";
import { Agenda } from "./agenda.ts";
import { Router } from "./router.ts";

/** Link times are rounded to this, so that sums of them are exact however late the board's clock stands. */
const FINEST = 1 / 8;
const exact = (cycles: number) => Math.round(cycles / FINEST) * FINEST;

/**
 * All routers and links of a machine, packet by packet. It runs each window after the cores have, and what it hands
 * them they see one window later. So a packet is late by one window however far it goes.
 */
export class Fabric implements EventSink {
  readonly routers: Router[];
  private readonly agenda: Agenda;
  private readonly chips: EventSink;
  private readonly timing: Timing;
  /** The routers that their chips believe to be blocked. */
  private readonly blocked = new Set<Router>();
  private readonly stalled = new Set<Router>();
  private now = 0;

  constructor(machine: Machine, routerMemories: SharedArrayBuffer, chips: EventSink, timing: Timing) {
    this.agenda = new Agenda(machine.chips.length);
    this.chips = chips;
    this.timing = timing;
    this.routers = machine.chips.map(
      (_, index) => new Router(index, routerMemory(routerMemories, index), this.agenda, chips, timing),
    );
    for (const [index, chip] of machine.chips.entries()) {
      for (const [link, next] of chip.links.entries()) {
        if (next < 0) continue;
        const isOnBoard = machine.chips[next].ethernet === chip.ethernet;
        this.routers[index].links[link] = {
          to: this.routers[next],
          cycles: exact(isOnBoard ? timing.linkPacket : timing.boardLinkPacket),
          payloadCycles: exact(isOnBoard ? timing.linkPayloadPacket : timing.boardLinkPayloadPacket),
          busyUntil: 0,
        };
      }
    }
  }

  get wakeTime(): number {
    return this.agenda.nextTime;
  }

  /** Begins a window. A core may have changed how long a blocked router waits. */
  open(start: number): void {
    this.now = start;
    if (this.blocked.size > 0) for (const router of this.blocked) this.agenda.add(router.index, start);
  }

  /** Takes an event from a core. The order among different cores makes no difference. */
  add(event: number, chip: number, core: number, time: number, header = 0, key = 0, payload = 0): void {
    const at = Math.max(time, this.now);
    if (event === Event.taken) this.routers[chip].coreRead(core, at);
    else this.routers[chip].offer(LINKS_PER_CHIP + core, at + this.timing.corePacket, header, key, payload);
  }

  advance(end: number): void {
    const { agenda, stalled, blocked } = this;
    for (let time = agenda.nextTime; time < end; time = agenda.nextTime) {
      const router = this.routers[agenda.take()];
      router.serve(time);
      if (router.waitingFor !== 0) stalled.add(router);
    }
    if (stalled.size === 0 && blocked.size === 0) return;
    // Cores are told of the state at the window's end only. Only a reinjector looks, and it polls.
    for (const router of blocked) stalled.add(router);
    for (const router of stalled) {
      const isBlocked = router.waitingFor !== 0;
      if (isBlocked !== blocked.has(router))
        this.chips.add(Event.blocked, router.index, Number(isBlocked), end);
      if (isBlocked) blocked.add(router);
      else blocked.delete(router);
    }
    stalled.clear();
  }
}
