import type { Chip } from "../chip/chip.ts";
import { CORES_PER_CHIP } from "../chip/device.ts";
import { NEVER, type Timing } from "../chip/timing.ts";
import { type Profile, Profiler } from "../debug/profiler.ts";
import { Applications } from "./applications.ts";
import { applicationCores, boot, CYCLES_PER_MS, type Identity } from "./boot.ts";
import { obey, type Subject } from "./commands.ts";
import { Mailboxes } from "./mailboxes.ts";
import { Memory } from "./memory.ts";
import {
  type CorePlace,
  type CoreUsage,
  type Crash,
  crashOf,
  errorOf,
  iobufOf,
  stateOf,
  usageOf,
} from "./reports.ts";
import { State, Sv } from "./sark.ts";
import { type Answer, commandOf, coreOf, type Message, portOf, Result, replyTo } from "./sdp.ts";

/** What a monitor tells the rest of the machine. */
export type Notice = { chip: number } & (
  | { message: Message }
  | { core: number; application: number; state: number }
  | { crash: Crash }
);

export interface Firmware {
  version: number;
  /** Whether a core that refuses this version is given the one that it wants. */
  adapts: boolean;
}

/** A message, the word of a signal, or the file and order of a start. */
type Task = { message: Message } | { signal: number } | { file: number; order: number };

/** How long a task waits for a mailbox or a lock. */
const PATIENCE = CYCLES_PER_MS;
const MOST_TASKS = 256;

/** Stands in for SCAMP on one chip. It acts between windows, and takes no cycles of any core. */
export class Monitor {
  readonly chip: Chip;
  private readonly identity: Identity;
  private readonly memory: Memory;
  private readonly mailboxes: Mailboxes;
  private readonly applications: Applications;
  private readonly subject: Subject;
  private readonly adapts: boolean;
  private readonly timing: Timing;
  private readonly notify: (notice: Notice) => void;
  private readonly tasks: Task[] = [];
  /** When the first task came first, and when it is next looked at. */
  private waitingSince = 0;
  private due = NEVER;
  private nextDeliveryAt = 0;
  private nextMsAt = 0;
  /** Of each core, as last told: its application above its state. */
  private readonly told = new Int32Array(CORES_PER_CHIP);

  constructor(
    chip: Chip,
    identity: Identity,
    firmware: Firmware,
    timing: Timing,
    notify: (notice: Notice) => void,
  ) {
    const memory = new Memory(chip.bus);
    const allocators = boot(memory, identity, firmware.version);
    this.chip = chip;
    this.identity = identity;
    this.memory = memory;
    this.mailboxes = new Mailboxes(memory);
    this.applications = new Applications(
      chip,
      memory,
      allocators,
      this.mailboxes,
      applicationCores(identity),
    );
    this.subject = {
      ...allocators,
      identity,
      version: firmware.version,
      memory,
      applications: this.applications,
    };
    this.adapts = firmware.adapts;
    this.timing = timing;
    this.notify = notify;
    this.due = 0;
  }

  get wakeTime(): number {
    return Math.min(this.due, this.chip.wakeTime);
  }

  receive(message: Message): void {
    if (this.tasks.length < MOST_TASKS) this.add({ message });
    else this.reply(message, Result.noBuffer);
  }

  signal(word: number): void {
    this.add({ signal: word });
  }

  start(file: number, order: number): void {
    this.add({ file, order });
  }

  private add(task: Task): void {
    if (this.tasks.push(task) === 1) this.waitingSince = this.chip.now;
    this.due = this.chip.now;
  }

  /** Whole words, at once, as a neighbour or a flood fill reaches them. */
  read(address: number, length: number): Uint8Array | undefined {
    return this.memory.read(address, length, 4);
  }

  write(address: number, bytes: Uint8Array): boolean {
    return this.memory.write(address, bytes, 4);
  }

  usage(): CoreUsage[] {
    const { applications, chip } = this;
    return applications.cores
      .filter((p) => applications.isLoaded(p))
      .map((p) => {
        chip.core(p).catchUp(chip.now);
        return usageOf(this.placeOf(p), applications.applicationOf(p), chip.core(p), this.memory);
      });
  }

  iobuf(core: number): string {
    return iobufOf(this.memory, core);
  }

  itcmOf(core: number): Uint8Array | undefined {
    return this.applications.itcmOf(core);
  }

  /** For the programs that are started from now on. */
  startProfiling(): void {
    this.applications.profiler = new Profiler();
  }

  profiles(): Profile[] {
    const { applications } = this;
    for (const core of applications.cores) applications.settle(core);
    return applications.profiler?.report() ?? [];
  }

  private placeOf(p: number): CorePlace {
    return { x: this.identity.address >> 8, y: this.identity.address & 255, p };
  }

  /** Runs the chip through a window. */
  advance(start: number, end: number): void {
    const { chip } = this;
    chip.now = start;
    if (start >= this.nextMsAt) this.setClock(start);
    if (start >= this.due) this.work(start);
    chip.advance(end);
    if (chip.bus.isSystemRamChanged && !chip.halted) this.look(end);
  }

  private setClock(now: number): void {
    const ms = Math.floor(now / CYCLES_PER_MS);
    this.memory.set(Sv.clockMs, ms);
    this.memory.set(Sv.msOfSecond, ms % 1000, 2);
    this.memory.set(Sv.seconds, Math.floor(ms / 1000));
    this.nextMsAt = (ms + 1) * CYCLES_PER_MS;
  }

  private work(now: number): void {
    const { tasks, chip } = this;
    chip.bus.now = now;
    chip.controller.accessor = -1;
    this.collect();
    for (; tasks.length > 0; this.waitingSince = now) {
      const isLate = now - this.waitingSince >= PATIENCE;
      // A core that holds a lock may be in the middle of a list.
      if ((chip.controller.locks !== 0 && !isLate) || !this.carryOut(tasks[0], now, isLate)) break;
      tasks.shift();
    }
    this.due = tasks.length > 0 ? now + this.timing.window : NEVER;
  }

  /** False if it must wait. */
  private carryOut(task: Task, now: number, isLate: boolean): boolean {
    if ("signal" in task) this.applications.signal(task.signal);
    else if ("file" in task) this.applications.start(task.file, task.order);
    else return this.handle(task.message, now, isLate);
    return true;
  }

  private handle(message: Message, now: number, isLate: boolean): boolean {
    const core = coreOf(message.to);
    if (this.applications.isLoaded(core)) {
      if (now >= this.nextDeliveryAt && this.mailboxes.canTake(core)) {
        this.mailboxes.deliver(core, message);
        this.nextDeliveryAt = now + this.timing.monitorMessage;
      } else if (isLate) this.reply(message, Result.timeOut);
      else return false;
    } else if (core !== 0 && !this.applications.cores.includes(core)) this.reply(message, Result.badCore);
    else if (portOf(message.to) === 0) this.reply(message, obey(this.subject, commandOf(message), core));
    else if (core === 0) this.reply(message, Result.badPort);
    return true;
  }

  private reply(request: Message, answer: Answer): void {
    const message = replyTo(request, answer);
    if (message) this.notify({ chip: this.identity.index, message });
  }

  private collect(): void {
    if (this.chip.controller.locks !== 0 || !this.mailboxes.hasMail) return;
    for (const message of this.mailboxes.collect()) this.notify({ chip: this.identity.index, message });
  }

  /** Takes up what the cores have left in System RAM. */
  private look(now: number): void {
    const { applications, chip, memory, told } = this;
    const { index } = this.identity;
    chip.now = now;
    this.collect();
    for (const core of applications.cores) {
      const [state, application] = [stateOf(memory, core), applications.applicationOf(core)];
      if (told[core] === ((application << 8) | state)) continue;
      if (state === State.error) {
        if (this.adapts && errorOf(memory, core) === "VER" && applications.restartWithOwnVersion(core))
          continue;
        const file = { itcm: applications.itcmOf(core), damage: applications.damageOf(core) };
        this.notify({ chip: index, crash: crashOf(this.placeOf(core), chip, memory, file) });
      }
      told[core] = (application << 8) | state;
      this.notify({ chip: index, core, application, state });
    }
    // Mail behind a lock is looked for again in the next window that a core is awake in.
    chip.bus.isSystemRamChanged = this.mailboxes.hasMail;
  }
}
