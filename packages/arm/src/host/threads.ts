import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { startWorkers, type Workers } from "@vspin/runtime";
import type { EventSink } from "../chip/packet.ts";
import { NEVER } from "../chip/timing.ts";
import type { Identity } from "../monitor/boot.ts";
import type { Monitor, Notice } from "../monitor/monitor.ts";
import { Channel, channelMemory, Slot } from "./channel.ts";
import { Events } from "./events.ts";
import { type Call, type Method, type Outcome, Share, type ShareJob } from "./share.ts";
import type { Follower, Letter, WorkerJob } from "./worker.ts";

/** A turn takes milliseconds. A thread that is silent for this long has died, which a waiting thread cannot hear. */
const SILENT_MS = 30_000;

/** The leading thread's hold on one share. */
class Member {
  readonly toChips: Events;
  readonly toFabric: Events;
  calls: Call[] | undefined;
  wakeTime = 0;
  isTaking = false;

  constructor({ toChips, toFabric }: ShareJob) {
    this.toChips = new Events(toChips);
    this.toFabric = new Events(toFabric);
  }

  takeCalls(): Call[] | undefined {
    const { calls } = this;
    this.calls = undefined;
    return calls;
  }
}

/** All chips of a machine. The calling thread runs the first share, and a piscina worker each of the others. */
export class Threads implements EventSink {
  /** The calling thread's chips. */
  readonly local: Share;
  /** Rejects when a worker dies. */
  failed: Promise<never> = new Promise(() => undefined);
  private readonly members: Member[];
  private readonly memberOf: Member[] = [];
  private readonly job: WorkerJob;
  private readonly channels: Channel<Call[], Letter>[];
  private readonly spins: boolean;
  private workers: Workers<Follower> | undefined;
  private notices: Notice[] = [];

  constructor(shares: Identity[][], common: Omit<ShareJob, "chips" | "toChips" | "toFabric">) {
    const jobs = shares.map((chips) => {
      const [toChips, toFabric] = [0, 1].map(() => Events.memoryFor(chips.length, common.timing));
      return { ...common, chips, toChips, toFabric };
    });
    this.members = jobs.map((job) => new Member(job));
    for (const [thread, chips] of shares.entries())
      for (const { index } of chips) this.memberOf[index] = this.members[thread];
    this.local = new Share(jobs[0]);
    this.job = jobs.slice(1).map((share) => ({ share, channel: channelMemory() }));
    this.channels = this.job.map(({ channel }) => new Channel(channel, 0));
    this.spins = shares.length <= availableParallelism();
  }

  get count(): number {
    return this.members.length;
  }

  async start(): Promise<void> {
    if (this.job.length === 0) return;
    const entry = createRequire(import.meta.url).resolve("@vspin/arm/worker");
    this.workers = await startWorkers<Follower, WorkerJob>({
      entry,
      threads: this.job.length,
      job: this.job,
    });
    this.failed = this.workers.call("follow") as Promise<never>;
    this.failed.catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.workers?.close();
    for (const channel of this.channels) channel.close();
  }

  /** When a chip next has anything to do: at once, if it has news waiting. */
  get wakeTime(): number {
    let soonest = NEVER;
    for (const { wakeTime, calls, toChips } of this.members)
      soonest = Math.min(soonest, calls || !toChips.isEmpty ? 0 : wakeTime);
    return soonest;
  }

  add(
    event: number,
    chip: number,
    core: number,
    time: number,
    header?: number,
    key?: number,
    payload?: number,
  ): void {
    this.memberOf[chip].toChips.add(event, chip, core, time, header, key, payload);
  }

  /** Calls a monitor before the next window. */
  tell<Name extends Method>(chip: number, method: Name, ...args: Parameters<Monitor[Name]>): void {
    const member = this.memberOf[chip];
    member.calls ??= [];
    member.calls.push([chip, method, args]);
  }

  /** Calls a monitor now, which is between two windows. */
  ask<Name extends Method>(now: number, chip: number, method: Name, ...args: Parameters<Monitor[Name]>) {
    const thread = this.members.indexOf(this.memberOf[chip]);
    this.tell(chip, method, ...args);
    this.begin(thread, now, now);
    return this.finish(thread, now, now)?.results.at(-1) as ReturnType<Monitor[Name]>;
  }

  /** Runs every chip through a window, and hands their packets on. */
  advance(start: number, end: number, fabric: EventSink): void {
    const { members } = this;
    for (let thread = 0; thread < members.length; thread++) {
      const member = members[thread];
      member.isTaking = member.wakeTime < end || member.calls !== undefined || !member.toChips.isEmpty;
      if (member.isTaking) this.begin(thread, start, end);
    }
    for (let thread = 0; thread < members.length; thread++) {
      if (!members[thread].isTaking) continue;
      this.finish(thread, start, end);
      members[thread].toFabric.moveTo(fabric);
    }
  }

  /** In the order of the chips, whatever their threads. */
  takeNotices(): Notice[] | undefined {
    const { notices } = this;
    if (notices.length === 0) return undefined;
    this.notices = [];
    return notices.sort((a, b) => a.chip - b.chip);
  }

  private begin(thread: number, start: number, end: number): void {
    if (thread === 0) return;
    const channel = this.channels[thread - 1];
    channel.numbers[Slot.start] = start;
    channel.numbers[Slot.end] = end;
    channel.numbers[Slot.spins] = Number(this.spins);
    channel.send(this.members[thread].takeCalls());
  }

  private finish(thread: number, start: number, end: number): Outcome | undefined {
    const member = this.members[thread];
    let letter: Letter | undefined;
    if (thread === 0) {
      letter = this.local.turn(start, end, member.takeCalls());
      member.wakeTime = this.local.wakeTime;
    } else {
      const channel = this.channels[thread - 1];
      channel.barrier.waitForReply(this.spins, SILENT_MS);
      letter = channel.take();
      member.wakeTime = channel.numbers[Slot.wakeTime];
    }
    if (letter && "failure" in letter) throw new Error(`A worker thread failed: ${letter.failure}`);
    if (letter) this.notices.push(...letter.notices);
    return letter;
  }
}
