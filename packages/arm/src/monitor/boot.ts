import { CORES_PER_CHIP } from "../chip/device.ts";
import { CONTROL, COUNTER_ENABLES, FILTERS } from "../chip/router-memory.ts";
import { ROUTER, SDRAM } from "../chip/system-bus.ts";
import { HEAP_OVERHEAD, Heap } from "./heap.ts";
import type { Memory } from "./memory.ts";
import { ROUTER_COPY_BYTES, Routes } from "./routes.ts";
import { STAGING, STAGING_BYTES, State, Sv, VCPUS, Vcpu, vcpuOf } from "./sark.ts";
import { HEADER_BYTES, MOST_DATA } from "./sdp.ts";

/** What a chip learns about itself and its machine while it boots. Chips are given by their addresses. */
export interface Identity {
  index: number;
  address: number;
  machineSize: number;
  rootChip: number;
  ethernetChip: number;
  placeOnBoard: number;
  /** Of an Ethernet chip; its first number is in the lowest byte. Else 0. */
  ip: number;
  /** The first link on the way to the root chip, or 7 on that chip. */
  rootLink: number;
  /** 3 for the board of four chips, and 5 for that of 48. */
  hardware: number;
  /** A bit for each that works. Physical numbers, which are also the virtual ones, but that the monitor's is 0. */
  links: number;
  cores: number;
  monitor: number;
  sdramBytes: number;
  routingEntries: number;
}

export interface Allocators {
  sdram: Heap;
  systemRam: Heap;
  /** In SDRAM, for IOBUF and the monitor's tables. */
  system: Heap;
  routes: Routes;
}

export const CPU_MHZ = 200;
export const CYCLES_PER_MS = 1000 * CPU_MHZ;
export const MESSAGE_BUFFERS = 7;
/** Before its header, a buffer has a link, a length and a checksum. */
export const MESSAGE_OFFSET = 8;
const MESSAGE_BYTES = MESSAGE_OFFSET + HEADER_BYTES + MOST_DATA + 4;
const CORE_BUFFER_WORDS = 0x8000;
const SDRAM_HEAP = SDRAM + 4 * CORES_PER_CHIP * CORE_BUFFER_WORDS;
const SDRAM_END = 0x68000000;
const [SYSTEM_RAM_BASE, SYSTEM_RAM_HEAP] = [0xe5000100, 0xe5001100];
const NO_CORE = 255;
const MAP_BYTES = 20;
/** Routing on, and a wait of 240 clocks before a packet is dropped. */
const ROUTER_CONTROL = 0x00400001;

/** For each kind of packet, local and external ones that were delivered; then, for each kind, those that were dropped. */
const DEFAULT_FILTERS = [
  ...[1, 2, 4, 8].flatMap((kind) => [0x01fe7cf0 | kind, 0x01febcf0 | kind]),
  ...[1, 2, 4, 8].map((kind) => 0x0001fcf0 | kind),
];

/** The virtual numbers of the cores that can run an application. */
export function applicationCores({ cores, monitor }: Identity): number[] {
  return [...Array(CORES_PER_CHIP).keys()].filter((core) => cores & (1 << core) && core !== monitor);
}

/** Leaves a chip's memory and router as SCAMP does. */
export function boot(memory: Memory, chip: Identity, version: number): Allocators {
  describe(memory, chip, version);
  numberCores(memory, chip);
  memory.set(ROUTER + 4 * CONTROL, ROUTER_CONTROL | (chip.monitor << 8));
  for (const [index, filter] of DEFAULT_FILTERS.entries()) memory.set(ROUTER + 4 * (FILTERS + index), filter);
  memory.set(ROUTER + 4 * COUNTER_ENABLES, 0xffff);

  const sdram = new Heap(
    memory,
    SDRAM_HEAP,
    Math.min(STAGING, SDRAM_HEAP + (chip.sdramBytes & ~3) + HEAP_OVERHEAD),
  );
  const systemRam = new Heap(memory, SYSTEM_RAM_HEAP, VCPUS);
  const system = new Heap(memory, STAGING + STAGING_BYTES, SDRAM_END);
  const [routerCopy, messages] = [
    system.allocate(ROUTER_COPY_BYTES),
    systemRam.allocate(MESSAGE_BUFFERS * MESSAGE_BYTES),
  ];
  for (let index = 1; index < MESSAGE_BUFFERS; index++)
    memory.set(messages + (index - 1) * MESSAGE_BYTES, messages + index * MESSAGE_BYTES);
  const pointers = [
    [Sv.sdramHeap, sdram.address],
    [Sv.systemRamHeap, systemRam.address],
    [Sv.systemHeap, system.address],
    [Sv.routerCopy, routerCopy],
    [Sv.tags, system.allocate(4 << 16)],
    [Sv.applications, system.allocate(8 << 8)],
    [Sv.messages, messages],
    [Sv.freeMessages, messages],
    [Sv.coreBuffers, SDRAM],
    [Sv.sdramBase, SDRAM_HEAP],
    [Sv.systemRamBase, SYSTEM_RAM_BASE],
    [Sv.staging, STAGING],
    [Sv.vcpus, VCPUS],
  ];
  for (const [variable, address] of pointers) memory.set(variable, address);
  return {
    sdram,
    systemRam,
    system,
    routes: new Routes(memory, routerCopy, chip.monitor, chip.routingEntries),
  };
}

function describe(memory: Memory, chip: Identity, version: number): void {
  const variables = [
    [Sv.chip, chip.address, 2],
    [Sv.size, chip.machineSize, 2],
    [Sv.debugChip, chip.rootChip, 2],
    [Sv.rootChip, chip.rootChip, 2],
    [Sv.ethernetChip, chip.ethernetChip, 2],
    [Sv.placeOnBoard, chip.placeOnBoard, 2],
    [Sv.isRouted, 1, 1],
    [Sv.isRoot, Number(chip.address === chip.rootChip), 1],
    [Sv.isEthernetUp, Number(chip.address === chip.ethernetChip), 1],
    [Sv.hardware, chip.hardware, 1],
    [Sv.links, chip.links, 1],
    [Sv.ip, chip.ip, 4],
    [Sv.version, version, 4],
    [Sv.clockDividers, 0x33, 1],
    [Sv.cpuMhz, CPU_MHZ, 2],
    [Sv.memoryMhz, 130, 2],
    [Sv.leds, 1, 4],
    [Sv.messageBuffers, MESSAGE_BUFFERS, 1],
    [Sv.iobufBytes, 0x4000, 4],
    [Sv.coreBufferWords, CORE_BUFFER_WORDS, 4],
  ] as const;
  for (const [variable, value, width] of variables) memory.set(variable, value, width);
}

/** A dead core leaves a gap, where SCAMP would renumber: so that a core has the same number in both engines. */
function numberCores(memory: Memory, chip: Identity): void {
  const cores = [0, ...applicationCores(chip)];
  for (const map of [Sv.toVirtual, Sv.toPhysical]) memory.write(map, new Uint8Array(MAP_BYTES).fill(NO_CORE));
  for (const core of cores) {
    const physical = core || chip.monitor;
    memory.set(Sv.toVirtual + physical, core, 1);
    memory.set(Sv.toPhysical + core, physical, 1);
    memory.set(vcpuOf(core) + Vcpu.physical, physical, 1);
  }
  memory.set(Sv.cores, Math.max(...cores) + 1, 1);
  memory.set(vcpuOf(0) + Vcpu.state, State.running, 1);
  memory.write(vcpuOf(0) + Vcpu.name, Buffer.from("scamp"));
}
