import { CORES_PER_CHIP } from "../chip/device.ts";
import { SDRAM_BYTES } from "../chip/sdram.ts";
import type { Width } from "../cpu/isa/datapath.ts";
import type { Applications } from "./applications.ts";
import type { Allocators, Identity } from "./boot.ts";
import type { Memory } from "./memory.ts";
import { STAGING, Sv, Vcpu, vcpuOf, versionName } from "./sark.ts";
import { type Answer, BUFFER_BYTES, Code, type Command, DONE, Result, wordBytes } from "./sdp.ts";

/** What the commands act on. */
export interface Subject extends Allocators {
  identity: Identity;
  /** What the host is told. */
  version: number;
  memory: Memory;
  applications: Applications;
}

type Handler = (subject: Subject, command: Command, core: number) => Answer;

const WIDTHS: (Width | undefined)[] = [1, 2, 4];
const IS_RETRY = 4 << 16;
const GETS_FIXED_ROUTE = 2 ** 31;
const doneIf = (isDone: boolean): Answer => (isDone ? DONE : Result.badArgument);

function version({ identity, version: number }: Subject, _: Command, core: number): Answer {
  const place = (identity.address << 16) | ((core || identity.monitor) << 8) | core;
  const text = `${core === 0 ? "SC&MP" : "SARK"}/SpiNNaker\0${versionName(number)}\0`;
  return Buffer.concat([wordBytes(place, 0xffff0000 | BUFFER_BYTES, 0), Buffer.from(text)]);
}

function read({ memory }: Subject, { args: [address, length, unit] }: Command): Answer {
  const width = WIDTHS[unit];
  return (width && length <= BUFFER_BYTES && memory.read(address, length, width)) || Result.badArgument;
}

function write({ memory }: Subject, { args: [address, length, unit], data }: Command): Answer {
  const width = WIDTHS[unit];
  return doneIf(
    width !== undefined && length <= data.length && memory.write(address, data.subarray(0, length), width),
  );
}

function fill({ memory }: Subject, { args: [address, word, length] }: Command): Answer {
  return doneIf(length <= SDRAM_BYTES && memory.fill(address, length, word));
}

function start({ applications }: Subject, file: number, order: number): Answer {
  if (order & 1) return Result.badArgument;
  applications.start(file, order);
  return DONE;
}

function allocate({ sdram, routes }: Subject, { args: [order, first, second] }: Command): Answer {
  const application = (order >> 8) & 255;
  switch (order & 255) {
    case 0:
      return wordBytes(sdram.allocate(first, application, second, (order & IS_RETRY) !== 0));
    case 1:
      return doneIf(sdram.free(first));
    case 2:
      return wordBytes(sdram.freeAll(application));
    case 3:
      return wordBytes(routes.allocate(first, application));
    case 4:
      routes.free(first, second !== 0);
      return DONE;
    case 5:
      return wordBytes(routes.freeAll(application, first !== 0));
    case 6:
      return wordBytes(sdram.freeBytes, sdram.largest);
    case 7:
      return wordBytes(sdram.tagged(application, first & 255));
    default:
      return Result.badArgument;
  }
}

function router({ routes }: Subject, { args: [order, first, second] }: Command): Answer {
  const [operation, application, count] = [order & 255, (order >> 8) & 255, order >>> 16];
  if (operation === 1) return doneIf(routes.clear(first, count));
  if (operation === 2) return doneIf(routes.load(first, count, second, application));
  if (operation === 3 && first >= GETS_FIXED_ROUTE) return wordBytes(routes.fixed);
  if (operation === 0) routes.reset();
  if (operation === 3) routes.fixed = first;
  return doneIf(operation <= 3);
}

function info({ identity, memory, routes, sdram, systemRam }: Subject): Answer {
  const { links, ethernetChip, ip, rootLink } = identity;
  const summary =
    memory.get(Sv.cores, 1) | (links << 8) | (routes.largest << 14) | (memory.get(Sv.isEthernetUp, 1) << 25);
  const states = Array.from({ length: CORES_PER_CHIP }, (_, core) =>
    memory.get(vcpuOf(core) + Vcpu.state, 1),
  );
  return Buffer.concat([
    wordBytes(summary, sdram.largest, systemRam.largest),
    Uint8Array.of(...states, ethernetChip, ethernetChip >> 8),
    wordBytes(ip),
    Uint8Array.of(rootLink, 0),
  ]);
}

/** What SARK answers on a core that runs no application. */
const OF_ANY_CORE: Record<number, Handler> = {
  [Code.version]: version,
  [Code.read]: read,
  [Code.write]: write,
  [Code.fill]: fill,
};

const OF_THE_MONITOR: Record<number, Handler> = {
  ...OF_ANY_CORE,
  [Code.start]: (subject, { args }) => start(subject, STAGING, args[0]),
  [Code.startAt]: (subject, { args }) => start(subject, args[0], args[1]),
  [Code.allocate]: allocate,
  [Code.router]: router,
  [Code.info]: info,
  [Code.leds]: () => DONE,
  // All boards share one clock here.
  [Code.synchronise]: () => DONE,
};

/** Carries out a command that concerns one chip. */
export function obey(subject: Subject, command: Command | undefined, core: number): Answer {
  if (!command) return Result.badLength;
  const handler = (core === 0 ? OF_THE_MONITOR : OF_ANY_CORE)[command.code];
  return handler ? handler(subject, command, core) : Result.unknownCommand;
}
