import { availableParallelism } from "node:os";
import type { Machine } from "@vspin/machine";
import type { Timing } from "../chip/timing.ts";
import { GdbServer } from "../debug/gdb-server.ts";
import { joinProfiles, type Profile } from "../debug/profiler.ts";
import { Target } from "../debug/target.ts";
import { Fabric } from "../fabric/fabric.ts";
import type { Firmware, Monitor } from "../monitor/monitor.ts";
import type { CorePlace, CoreUsage, Crash } from "../monitor/reports.ts";
import type { Message } from "../monitor/sdp.ts";
import { Census } from "./census.ts";
import { readTiming } from "./figures.ts";
import { bootedRouters, checkMachine, chipOfCore, deal, identitiesOf } from "./layout.ts";
import { Post } from "./post.ts";
import type { Method, Shortcuts } from "./share.ts";
import { Threads } from "./threads.ts";

/** Each has its own heap and translations, so more are used only on request. */
const MOST_DEFAULT_THREADS = 4;
const NEWEST_FIRMWARE = 0x040000;

export interface GdbOptions {
  core: CorePlace;
  port: number;
  /** Breakpoints and crashes in other programs, which the core may run before or after, are passed over. */
  isDebugged(itcm: Uint8Array): boolean;
  onListening(port: number): void;
  onKill(): void;
}

export interface BoardOptions extends Partial<Shortcuts> {
  machine: Machine;
  threads?: number;
  /** The version of SCAMP to claim, as X.Y.Z. Without one it is 4.0.0 to the host, and to a binary what that wants. */
  firmware?: string;
  /** Whether a binary gets what it wants even though `firmware` is given. */
  adapts?: boolean;
  /** In place of those in `machines/`. */
  figures?: Partial<Timing>;
  onCrash?(crash: Crash): void;
  /** Whether every instruction's cycles are counted, for which all cores stay in the interpreter. */
  profiles?: boolean;
  gdb?: GdbOptions;
}

export interface Usage {
  cores: CoreUsage[];
  routers: { x: number; y: number; packets: number; dropped: number; linkPackets: number[] }[];
}

interface Debugged {
  chip: number;
  core: number;
  target: Target;
  server: GdbServer;
}

/** What lies beyond the Ethernet chips, which are given by their indices. */
export interface Outside {
  /** An address for each board. */
  ips: string[];
  send(ethernet: number, message: Message): void;
}

function firmwareOf({ firmware: name, adapts = name === undefined }: BoardOptions): Firmware {
  const version = name?.split(".").reduce((number, part) => (number << 8) | Number(part), 0);
  return { version: version ?? NEWEST_FIRMWARE, adapts };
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
  private readonly debugged: Debugged | undefined;
  private readonly onCrash: BoardOptions["onCrash"];

  static async start(options: BoardOptions, outside: Outside): Promise<Board> {
    checkMachine(options.machine);
    const board = new Board(options, outside);
    try {
      await board.threads.start();
      if (board.debugged) options.gdb?.onListening(await board.debugged.server.listen(options.gdb.port));
    } catch (error) {
      await board.close();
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
    const gdbChip = options.gdb && chipOfCore(machine, identities, options.gdb.core, "--gdb-core");
    // The calling thread takes the first share, and a debugger needs its core at hand.
    shares.unshift(
      ...shares.splice(
        Math.max(
          0,
          shares.findIndex((chips) => chips.some(({ index }) => index === gdbChip)),
        ),
        1,
      ),
    );
    this.machine = machine;
    this.timing = timing;
    this.threads = new Threads(shares, {
      firmware: firmwareOf(options),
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
    this.debugged = options.gdb && this.debug(gdbChip as number, options.gdb);
    if (options.profiles) for (const chip of machine.chips.keys()) this.threads.tell(chip, "startProfiling");
  }

  private debug(chip: number, { core: { p: core }, isDebugged, onKill }: GdbOptions): Debugged {
    const monitor = this.threads.local.monitors[chip];
    const target = new Target(monitor.chip, core, {
      now: () => this.now,
      isDebugged: () => isDebugged(monitor.itcmOf(core) ?? new Uint8Array(0)),
    });
    // A turn of no length, to hear when the core now wakes.
    target.on("resumed", () => target.isHalted || this.ask(chip, "itcmOf", core));
    return { chip, core, target, server: new GdbServer(target, onKill) };
  }

  /** The core under a debugger. */
  get target(): Target | undefined {
    return this.debugged?.target;
  }

  /** Whether a debugger holds the board still. */
  get isStopped(): boolean {
    return this.debugged?.target.stop !== undefined;
  }

  /** `status` is what a debugger is told of the program's end. */
  async close(status = 0): Promise<void> {
    this.debugged?.server.close(status);
    await this.threads.close();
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

  /**
   * Runs to a time, which is a multiple of the window, passing over the windows in which nothing happens. A debugger may
   * stop it sooner, and so may `deadlineMs`, by the clock of `performance.now`.
   */
  runTo(time: number, deadlineMs = Infinity): void {
    const { fabric, threads, target } = this;
    const { window } = this.timing;
    for (let next = this.wakeTime; next < time && !this.isStopped; next = this.wakeTime) {
      const start = Math.floor(next / window) * window;
      if (!target?.isHalted) fabric.open(start);
      threads.advance(start, start + window, fabric);
      if (target?.isHalted) {
        // When the window is entered again, only this core's chip has anything left to do in it.
        this.now = start;
        return;
      }
      fabric.advance(start + window);
      this.now = start + window;
      this.hearMonitors();
      if (deadlineMs !== Infinity && performance.now() >= deadlineMs) return;
    }
    if (!this.isStopped) this.now = Math.max(this.now, time);
  }

  private hearMonitors(): void {
    const notices = this.threads.takeNotices();
    if (!notices) return;
    for (const notice of notices) {
      if ("message" in notice) this.post.send(notice.message, notice.chip);
      else if ("crash" in notice) this.crashed(notice.chip, notice.crash);
      else this.census.set(notice.chip, notice.core, notice.application, notice.state);
    }
  }

  private crashed(chip: number, crash: Crash): void {
    const { debugged } = this;
    this.onCrash?.(crash);
    if (crash.site && debugged?.chip === chip && debugged.core === crash.p)
      debugged.target.crashed(crash.site);
  }

  /** Empty unless the board was started with `profiles`. */
  profiles(): Profile[] {
    return joinProfiles(this.machine.chips.flatMap((_, chip) => this.ask(chip, "profiles")));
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
