import { EventEmitter } from "node:events";
import type { Chip } from "../chip/chip.ts";
import type { Core } from "../chip/core.ts";
import { NEVER } from "../chip/timing.ts";
import { PC } from "../cpu/isa/format.ts";
import { CoreMemory } from "./core-memory.ts";
import type { CrashSite } from "./crash-site.ts";

/** Why a core stands, by the numbers that GDB gives signals. */
const Stop = { interrupt: 2, illegal: 4, trap: 5, abort: 6, segment: 11 } as const;
/** Follows registers 0 to 15. */
export const CPSR = PC + 1;

interface Setting {
  /** The board's time. */
  now(): number;
  /** Whether the core's present program is the one that is being debugged. */
  isDebugged(): boolean;
}

function stopOf({ exception }: CrashSite): number {
  if (exception === undefined) return Stop.abort;
  return exception.endsWith("abort") ? Stop.segment : Stop.illegal;
}

/** One core under a debugger. While it stands, so does the whole board, and so no result changes. */
export class Target extends EventEmitter<{ stopped: []; resumed: [] }> {
  readonly memory: CoreMemory;
  readonly breakpoints = new Set<number>();
  /** None while it runs. */
  stop: number | undefined;
  private readonly chip: Chip;
  private readonly core: Core;
  private readonly setting: Setting;
  private isAttached = false;
  private steps = false;
  /** Whether the next instruction is the one at which it stood. */
  private isLeaving = false;
  /** Shown in place of the registers, which by then are those of SARK's handler. */
  private crash: CrashSite | undefined;

  constructor(chip: Chip, id: number, setting: Setting) {
    super();
    this.chip = chip;
    this.core = chip.core(id);
    this.memory = new CoreMemory(this.core, chip.bus);
    this.setting = setting;
  }

  /** Whether it stands before an instruction, in the middle of a window. */
  get isHalted(): boolean {
    return this.core.processor.isHalted;
  }

  /** Stops it before the first instruction that it runs. */
  stopAtStart(): void {
    this.watch();
    this.steps = true;
  }

  attach(): void {
    this.watch();
    this.interrupt();
  }

  detach(): void {
    this.isAttached = false;
    this.breakpoints.clear();
    this.resume(false);
  }

  interrupt(): void {
    if (this.stop === undefined) this.stand(Stop.interrupt);
  }

  crashed(site: CrashSite): void {
    if (!this.isAttached || !this.setting.isDebugged()) return;
    this.crash = site;
    this.stand(stopOf(site));
  }

  resume(steps: boolean): void {
    const { chip, core } = this;
    // An idle loop that is being passed over would reach no breakpoint.
    if (!this.isHalted) {
      core.disturb(NEVER, this.setting.now());
      chip.findWakeTime();
    }
    this.isLeaving = this.isHalted || steps;
    this.steps = steps;
    this.stop = this.crash = undefined;
    this.emit("resumed");
  }

  /** Null for one that a crash has lost. */
  register(index: number): number | null {
    const { crash, core } = this;
    if (crash) return index === CPSR ? crash.cpsr : crash.registers[index];
    return (index === CPSR ? core.processor.cpsr : core.processor.state[index]) >>> 0;
  }

  /** False after a crash, from which no program goes on. */
  setRegister(index: number, value: number): boolean {
    const { processor } = this.core;
    if (this.crash) return false;
    if (index === CPSR) processor.cpsr = value | 0;
    else processor.state[index] = index === PC ? value & ~1 : value;
    return true;
  }

  private watch(): void {
    const { processor } = this.core;
    this.isAttached = true;
    processor.observer = { ...processor.observer, stopsAt: (address) => this.stopsAt(address) };
  }

  private stopsAt(address: number): boolean {
    const { isLeaving } = this;
    this.isLeaving = false;
    if (isLeaving || !(this.steps || (this.breakpoints.has(address) && this.setting.isDebugged())))
      return false;
    this.stand(Stop.trap);
    return true;
  }

  private stand(stop: number): void {
    this.stop = stop;
    this.emit("stopped");
  }
}
