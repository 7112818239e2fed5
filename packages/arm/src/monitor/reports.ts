import type { Chip } from "../chip/chip.ts";
import type { Core } from "../chip/core.ts";
import type { TickUsage } from "../chip/ticks.ts";
import { CoreMemory } from "../debug/core-memory.ts";
import { type CrashSite, crashSite } from "../debug/crash-site.ts";
import type { Memory } from "./memory.ts";
import { ERROR_NAMES, NAME_BYTES, STATE_NAMES, Sv, Vcpu, vcpuOf } from "./sark.ts";
import { viewOf } from "./sdp.ts";

export interface CorePlace {
  x: number;
  y: number;
  p: number;
}

/** What a core has done since its program was loaded. */
export interface CoreUsage extends CorePlace {
  app: number;
  name: string;
  /** SARK's name for it. */
  state: string;
  instructions: number;
  /** Those in which it was awake. */
  cycles: number;
  packetsSent: number;
  packetsReceived: number;
  dmaTransfers: number;
  dmaBytes: number;
  ticks: TickUsage;
}

/** A core that has ended with a run-time error. */
export interface Crash extends CorePlace {
  name: string;
  /** SARK's name for it, such as `DABT` or `SWERR`. */
  error: string;
  /** Both are missing if its file could not be loaded. `itcm` is the ITCM as it was loaded. */
  site: CrashSite | undefined;
  itcm: Uint8Array | undefined;
  /** What is wrong with its APLX file, if that is why. */
  damage: string | undefined;
  iobuf: string;
}

// A block of IOBUF: the next block, two times, the bytes used, and the text.
const [USED, TEXT] = [12, 16];

export function iobufOf(memory: Memory, core: number): string {
  const pieces: Uint8Array[] = [];
  const seen = new Set([0]);
  const most = Math.min(memory.get(Sv.iobufBytes), 1 << 16);
  for (
    let block = memory.get(vcpuOf(core) + Vcpu.iobuf);
    !seen.has(block) && seen.size <= 1024;
    block = memory.get(block)
  ) {
    seen.add(block);
    pieces.push(memory.read(block + TEXT, Math.min(most, memory.get(block + USED))) ?? new Uint8Array(0));
  }
  return Buffer.concat(pieces).toString("utf8");
}

export function nameOf(memory: Memory, core: number): string {
  return viewOf(memory.read(vcpuOf(core) + Vcpu.name, NAME_BYTES) as Uint8Array)
    .toString("latin1")
    .split("\0")[0];
}

export const stateOf = (memory: Memory, core: number): number => memory.get(vcpuOf(core) + Vcpu.state, 1);

export function errorOf(memory: Memory, core: number): string {
  const code = memory.get(vcpuOf(core) + Vcpu.errorCode, 1);
  return ERROR_NAMES[code] ?? String(code);
}

export function usageOf(place: CorePlace, app: number, core: Core, memory: Memory): CoreUsage {
  const state = stateOf(memory, place.p);
  return {
    ...{ ...place, app, name: nameOf(memory, place.p), state: STATE_NAMES[state] ?? String(state) },
    instructions: core.isOn ? core.processor.instructions : 0,
    cycles: core.isOn ? core.busyCycles : 0,
    packetsSent: core.comms.sent,
    packetsReceived: core.comms.received,
    dmaTransfers: core.dma.transfers,
    dmaBytes: core.dma.bytes,
    ticks: core.ticks.report(),
  };
}

export function crashOf(
  place: CorePlace,
  chip: Chip,
  memory: Memory,
  { itcm, damage }: Pick<Crash, "itcm" | "damage">,
): Crash {
  const { p } = place;
  const core = chip.core(p);
  const saved = Array.from({ length: Vcpu.errorCode / 4 }, (_, index) => memory.get(vcpuOf(p) + 4 * index));
  const error = errorOf(memory, p);
  const site = itcm && crashSite(new CoreMemory(core, chip.bus), error, core.processor.fault, saved);
  return { ...place, name: nameOf(memory, p), error, site, itcm, damage, iobuf: iobufOf(memory, p) };
}
