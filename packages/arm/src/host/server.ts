import { isIPv4 } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "@vspin/base";
import type { Profile } from "../debug/profiler.ts";
import { CYCLES_PER_MS } from "../monitor/boot.ts";
import { chipAddress, type Message } from "../monitor/sdp.ts";
import { Board, type BoardOptions, type Usage } from "./board.ts";
import { Ethernet } from "./ethernet.ts";
import { ethernetChips } from "./layout.ts";
import { Requests } from "./requests.ts";

/** How long the board runs before sockets and signals are heard again. */
const SLICE_MS = 1;
/** How far it may be ahead of the wall clock, which spares a command the wait for a timer. */
const LEAD = 2 * CYCLES_PER_MS;
const LONGEST_NAP_MS = 60_000;
/** While a debugger holds the board, a waiting host must still be told to go on waiting. */
const STOPPED_NAP_MS = 100;

export interface ServeOptions extends BoardOptions {
  /** Of the first board. Further boards take the following ones. */
  address: string;
}

function addressesFrom(first: string, count: number): string[] {
  if (!isIPv4(first) || first === "0.0.0.0") {
    throw new InputError(
      "--address",
      `got "${first}". Give one IPv4 address of this host, such as 127.0.0.1: the toolchain learns it from the board.`,
    );
  }
  const number = Buffer.from(first.split(".").map(Number)).readUInt32BE();
  return Array.from({ length: count }, (_, index) =>
    [24, 16, 8, 0].map((shift) => ((number + index) >>> shift) & 255).join("."),
  );
}

/** A machine that host tools reach by UDP. It keeps to the wall clock where it can, and falls behind where it cannot. */
export class BoardServer {
  readonly address: string;
  /** Rejects if the engine fails. */
  readonly failed: Promise<never>;
  readonly board: Board;
  private readonly ethernets: Ethernet[];
  private readonly requests: Requests;
  private readonly startedAt = performance.now();
  private isOpen = true;
  private wake: (() => void) | undefined;

  constructor(board: Board, ethernets: Ethernet[]) {
    this.board = board;
    this.ethernets = ethernets;
    this.address = ethernets[0].address;
    this.requests = new Requests(board);
    board.target?.on("resumed", () => this.wake?.());
    this.failed = new Promise((_, reject) => {
      for (const work of [this.run(), board.threads.failed])
        work.catch((error) => this.isOpen && reject(error));
    });
    this.failed.catch(() => undefined);
  }

  get boardMs(): number {
    return this.board.now / CYCLES_PER_MS;
  }

  get threads(): number {
    return this.board.threads.count;
  }

  private get wallTime(): number {
    return (performance.now() - this.startedAt) * CYCLES_PER_MS;
  }

  usage(): Usage {
    return this.board.usage();
  }

  profiles(): Profile[] {
    return this.board.profiles();
  }

  take(message: Message, at: number): void {
    this.requests.add(message, at, this.wallTime);
    this.wake?.();
  }

  noteReply(message: Message): void {
    this.requests.noteReply(message);
  }

  async close(): Promise<void> {
    this.isOpen = false;
    this.wake?.();
    await Promise.all([this.board.close(), ...this.ethernets.map((ethernet) => ethernet.close())]);
  }

  private async run(): Promise<void> {
    while (this.isOpen) {
      const napMs = this.runSlice();
      this.requests.keepAlive(this.wallTime);
      if (napMs <= 0) await nextTurn();
      else await this.nap(napMs);
    }
  }

  private async nap(ms: number): Promise<void> {
    const woken = new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    const timer = setTimeout(() => this.wake?.(), Math.min(ms, LONGEST_NAP_MS));
    await woken;
    clearTimeout(timer);
  }

  /**
   * The host is heard only at whole steps of board time. So its signals always find windows and timers in the same phase,
   * and a run's cycles do not depend on when they came. Gives how long there is nothing to do.
   */
  private runSlice(): number {
    const { board, requests } = this;
    const { hostStep } = board.timing;
    const stepOf = (time: number) => Math.floor(time / hostStep) * hostStep;
    for (const end = performance.now() + SLICE_MS; performance.now() < end; ) {
      const wall = this.wallTime;
      // Time in which nothing happens passes at once.
      board.runTo(stepOf(Math.min(board.wakeTime, wall)));
      if (board.isStopped) return STOPPED_NAP_MS;
      const isWithinStep = board.target?.isHalted || board.now % hostStep !== 0;
      if (!isWithinStep) requests.handOver(board.now + hostStep < wall);
      const next = isWithinStep || requests.isAnyWaiting ? board.now : board.wakeTime;
      if (next > wall + LEAD) return (next - wall - LEAD / 2) / CYCLES_PER_MS;
      board.runTo(stepOf(next) + hostStep, end);
    }
    return 0;
  }
}

export async function serveBoard(options: ServeOptions): Promise<BoardServer> {
  const { machine } = options;
  const chips = ethernetChips(machine);
  const ips = addressesFrom(options.address, chips.length);
  let server: BoardServer | undefined;
  const ethernets = chips.map(
    (chip, index) =>
      new Ethernet(ips[index], chipAddress(machine.chips[chip]), (message) => server?.take(message, chip)),
  );
  try {
    for (const ethernet of ethernets) await ethernet.open();
    const board = await Board.start(options, {
      ips,
      send(chip, message) {
        server?.noteReply(message);
        ethernets[chips.indexOf(chip)]?.send(message);
      },
    });
    server = new BoardServer(board, ethernets);
    return server;
  } catch (error) {
    await Promise.all(ethernets.map((ethernet) => ethernet.close()));
    throw error;
  }
}
