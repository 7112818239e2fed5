import type { Chip } from "../chip/chip.ts";
import { SYSTEM_CONTROLLER } from "../chip/system-bus.ts";
import { CLEAR_FLAGS, SET_FLAGS } from "../chip/system-controller.ts";
import { LR } from "../cpu/isa/format.ts";
import type { Profiler } from "../debug/profiler.ts";
import type { Allocators } from "./boot.ts";
import { type Image, itcmOf, loadImage, RETURN_ADDRESS, readImage } from "./loader.ts";
import type { Mailboxes } from "./mailboxes.ts";
import type { Memory } from "./memory.ts";
import { nameOf } from "./reports.ts";
import { ERROR_NAMES, Signal, State, Sv, Vcpu, vcpuOf } from "./sark.ts";

// An application's record: how many cores it has on the chip, a semaphore, the first of them, and a bit for each.
const [CORES, SEMAPHORE, LEAD, MASK, RECORD_BYTES] = [0, 2, 3, 4, 8];
const ABORTED = ERROR_NAMES.indexOf("ABORT");

interface Launch {
  /** A text for a file that could not be loaded. */
  image: Image | string;
  /** Flags above the application. */
  argument: number;
  hasRestarted: boolean;
}

const maskOf = (cores: number[]) => cores.reduce((mask, core) => mask | (1 << core), 0);

/** Starts, signals and stops the applications on a chip's cores. */
export class Applications {
  readonly cores: number[];
  profiler: Profiler | undefined;
  private readonly launches = new Map<number, Launch>();
  private readonly chip: Chip;
  private readonly memory: Memory;
  private readonly allocators: Allocators;
  private readonly mailboxes: Mailboxes;

  constructor(chip: Chip, memory: Memory, allocators: Allocators, mailboxes: Mailboxes, cores: number[]) {
    this.chip = chip;
    this.memory = memory;
    this.allocators = allocators;
    this.mailboxes = mailboxes;
    this.cores = cores;
    for (const core of cores) this.halt(core, State.idle);
  }

  isLoaded(core: number): boolean {
    return this.launches.has(core);
  }

  /** 0 for an idle core. */
  applicationOf(core: number): number {
    return (this.launches.get(core)?.argument ?? 0) & 255;
  }

  /** What is wrong with the file that a core was given. */
  damageOf(core: number): string | undefined {
    const image = this.launches.get(core)?.image;
    return typeof image === "string" ? image : undefined;
  }

  /** The ITCM as a core's file filled it. */
  itcmOf(core: number): Uint8Array | undefined {
    const image = this.launches.get(core)?.image;
    return typeof image === "object" ? itcmOf(image) : undefined;
  }

  /** Brings a core's profile up to date. */
  settle(core: number): void {
    const { chip, memory } = this;
    if (this.isLoaded(core)) this.profiler?.settle(chip.core(core), nameOf(memory, core), chip.now);
  }

  private recordOf(application: number): number {
    return this.memory.get(Sv.applications) + RECORD_BYTES * application;
  }

  /** `order` has the application in its top byte, flags from bit 18, and below them a bit for each core. */
  start(file: number, order: number): void {
    const { memory } = this;
    const cores = this.cores.filter((core) => order & (1 << core));
    if (cores.length === 0) return;
    const application = order >>> 24;
    const record = this.recordOf(application);
    const earlier = memory.get(record + CORES, 1);
    if (earlier === 0) {
      memory.set(record + SEMAPHORE, 0, 1);
      memory.set(record + LEAD, cores[0], 1);
    }
    memory.set(record + CORES, earlier + cores.length, 1);
    memory.set(record + MASK, (earlier && memory.get(record + MASK)) | maskOf(cores));
    memory.set(SYSTEM_CONTROLLER + SET_FLAGS, maskOf(cores));
    const launch = { image: readImage(memory, file), argument: (((order >> 18) & 63) << 8) | application };
    for (const core of cores) this.launch(core, { ...launch, hasRestarted: false });
  }

  private launch(id: number, launch: Launch): void {
    const { chip, memory } = this;
    const { image, argument } = launch;
    this.halt(id, typeof image === "string" ? State.error : State.starting);
    this.launches.set(id, launch);
    memory.set(vcpuOf(id) + Vcpu.application, argument, 1);
    if (typeof image === "string") {
      memory.set(vcpuOf(id) + Vcpu.errorCode, ABORTED, 1);
      return;
    }
    const core = chip.core(id);
    loadImage(image, core.processor.memories, memory);
    core.start(image.entry, Math.max(chip.now, core.processor.now));
    core.processor.state[0] = argument;
    core.processor.state[LR] = RETURN_ADDRESS;
    this.profiler?.started(core, itcmOf(image));
    chip.findWakeTime();
  }

  /** Claims the version that a core's SARK was built with, and starts the core again. Only once for each load. */
  restartWithOwnVersion(core: number): boolean {
    const launch = this.launches.get(core);
    const version = this.memory.get(vcpuOf(core) + Vcpu.version);
    if (!launch || launch.hasRestarted || version === 0) return false;
    this.memory.set(Sv.version, version);
    this.launch(core, { ...launch, hasRestarted: true });
    return true;
  }

  private halt(core: number, state: number): void {
    const { chip, memory } = this;
    const vcpu = vcpuOf(core);
    this.settle(core);
    if (this.launches.delete(core)) {
      chip.core(core).stop(chip.now);
      chip.findWakeTime();
      this.mailboxes.empty(core);
    }
    memory.fill(vcpu, Vcpu.user, 0);
    memory.set(vcpu + Vcpu.physical, core, 1);
    memory.set(vcpu + Vcpu.state, state, 1);
    if (state === State.idle) memory.write(vcpu + Vcpu.name, Buffer.from("sark"));
  }

  /** `word` has the signal from bit 16, then a mask for applications, and what they must equal under it. */
  signal(word: number): void {
    const signal = (word >> 16) & 15;
    const matches = (application: number) => (application & (word >> 8) & 255) === (word & 255);
    const cores = this.cores.filter((core) => matches(this.applicationOf(core)));
    const loaded = cores.filter((core) => this.isLoaded(core));
    if (signal <= Signal.stop) {
      for (const core of cores) this.halt(core, signal === Signal.powerDown ? State.poweredDown : State.idle);
      // What the monitor allocated for itself has the application 0.
      if (signal === Signal.stop) for (let each = 1; each < 256; each++) if (matches(each)) this.free(each);
    } else if (signal === Signal.barrier0 || signal === Signal.barrier1) {
      this.memory.set(
        SYSTEM_CONTROLLER + (signal === Signal.barrier0 ? CLEAR_FLAGS : SET_FLAGS),
        maskOf(cores),
      );
      this.mailboxes.interrupt(maskOf(loaded));
    } else if (signal <= Signal.last) for (const core of loaded) this.mailboxes.signal(core, signal);
  }

  private free(application: number): void {
    const { sdram, systemRam, system, routes } = this.allocators;
    for (const heap of [sdram, systemRam, system]) heap.freeAll(application);
    routes.freeAll(application, true);
    this.memory.set(this.recordOf(application) + CORES, 0, 1);
  }
}
