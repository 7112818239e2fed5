import { availableParallelism } from "node:os";
import type { Machine } from "@vspin/machine";
import type { Timing } from "../chip/timing.ts";
import { Fabric } from "../fabric/fabric.ts";
import type { Firmware, Monitor } from "../monitor/monitor.ts";
import type { CoreUsage, Crash } from "../monitor/reports.ts";
import type { Message } from "../monitor/sdp.ts";
import { Census } from "./census.ts";
import { readTiming } from "./figures.ts";
import { bootedRouters, checkMachine, deal, identitiesOf } from "./layout.ts";
import { Post } from "./post.ts";
import type { Method, Shortcuts } from "./share.ts";
import { Threads } from "./threads.ts";

/** Each has its own heap and translations, so more are used only on request. */
const MOST_DEFAULT_THREADS = 4;
const NEWEST_FIRMWARE = 0x040000;

export interface BoardOptions extends Partial<Shortcuts> {
  machine: Machine;
  threads?: number;
  /** The version of SCAMP to claim, as X.Y.Z. Without one it is 4.0.0 to the host, and to a binary what that wants. */
  firmware?: string;
  /** In place of those in `machines/`. */
  figures?: Partial<Timing>;
  onCrash?(crash: Crash): void;
}

export interface Usage {
  cores: CoreUsage[];
  routers: { x: number; y: number; packets: number; dropped: number; linkPackets: number[] }[];
}

/** What lies beyond the Ethernet chips, which are given by their indices. */
export interface Outside {
  /** An address for each board. */
  ips: string[];
  send(ethernet: number, message: Message): void;
}

function firmwareOf(name: string | undefined): Firmware {
  const version = name?.split(".").reduce((number, part) => (number << 8) | Number(part), 0);
  return { version: version ?? NEWEST_FIRMWARE, adapts: version === undefined };
}

/** A machine of one board or more, in virtual time. It moves only when it is told to. */
export class Board {
  readonly machine: Machine;
  readonly timing: Timing;
  readonly threads: Threads;
  readonly census: Census;
  readonly post: Post;
  /** In cycles; always the start of a window. */
  now = 0;
  private readonly fabric: Fabric;
  private readonly onCrash: BoardOptions["onCrash"];

  static async start(options: BoardOptions, outside: Outside): Promise<Board> {
    checkMachine(options.machine);
    const board = new Board(options, outside);
    try {
      await board.threads.start();
    } catch (error) {
      await board.threads.close();
      throw error;
    }
    return board;
  }

  private constructor(options: BoardOptions, outside: Outside) {
    const { machine, translates = true, skipsIdleLoops = true } = options;
    const { threads = Math.min(availableParallelism(), MOST_DEFAULT_THREADS) } = options;
    const timing = { ...readTiming(), ...options.figures };
    const [identities, routers] = [identitiesOf(machine, outside.ips), bootedRouters(machine)];
    const shares = deal(machine, Math.min(threads, identities.length)).map((chips) =>
      chips.map((index) => identities[index]),
    );
    this.machine = machine;
    this.timing = timing;
    this.threads = new Threads(shares, {
      firmware: firmwareOf(options.firmware),
      timing,
      routers,
      translates,
      skipsIdleLoops,
    });
    this.fabric = new Fabric(machine, routers, this.threads, timing);
    this.census = new Census(machine);
    this.post = new Post(
      machine,
      { tell: this.threads.tell.bind(this.threads), ask: this.ask.bind(this) },
      this.census,
      outside.send,
    );
    this.onCrash = options.onCrash;
  }

  /** When anything next happens by itself. */
  get wakeTime(): number {
    return Math.max(this.now, Math.min(this.threads.wakeTime, this.fabric.wakeTime));
  }

  ask<Name extends Method>(
    chip: number,
    method: Name,
    ...args: Parameters<Monitor[Name]>
  ): ReturnType<Monitor[Name]> {
    return this.threads.ask(this.now, chip, method, ...args);
  }

  /** Runs to a time, which is a multiple of the window, passing over the windows in which nothing happens. */
  runTo(time: number): void {
    const { fabric, threads } = this;
    const { window } = this.timing;
    for (let next = this.wakeTime; next < time; next = this.wakeTime) {
      const start = Math.floor(next / window) * window;
      fabric.open(start);
      threads.advance(start, start + window, fabric);
      fabric.advance(start + window);
      this.now = start + window;
      this.hearMonitors();
    }
    this.now = Math.max(this.now, time);
  }

  private hearMonitors(): void {
    const notices = this.threads.takeNotices();
    if (!notices) return;
    for (const notice of notices) {
      if ("message" in notice) this.post.send(notice.message, notice.chip);
      else if ("crash" in notice) this.onCrash?.(notice.crash);
      else this.census.set(notice.chip, notice.core, notice.application, notice.state);
    }
  }

  usage(): Usage {
    const { chips } = this.machine;
    return {
      cores: chips.flatMap((_, chip) => this.ask(chip, "usage")),
      routers: this.fabric.routers.map(({ packets, dropped, linkPackets }, index) => {
        return { x: chips[index].x, y: chips[index].y, packets, dropped, linkPackets: [...linkPackets] };
      }),
    };
  }
}
