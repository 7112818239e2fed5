import type { Width } from "../isa/datapath.ts";
import {
  CYCLES,
  DECLINED,
  DTCM_ADDRESS,
  DTCM_BYTES,
  DTCM_OFFSET,
  ITCM_BYTES,
  ITCM_OFFSET,
  Seen,
} from "../layout.ts";
import { code, type Value } from "./expressions.ts";
import { type Frame, Local, service, setStateWord, stateWord } from "./frame.ts";
import { access, type Code, get, i32, Op, set, tee } from "./wasm.ts";

/** An instruction that reaches memory, and where it has been seen to go. */
export interface Site {
  address: number;
  seen: number;
  itcmCycles: number;
}

/** `count` values of one width, at rising addresses. */
interface Access {
  address: Value;
  width: Width;
  count: number;
  isLoad: boolean;
  /** Moves value `index`, given the code of its host address and an offset from that. */
  direct(index: number, host: Code, offset: number): Code;
  /** The same through the bus, given its address on the chip. */
  overBus(index: number, address: Code): Code;
}

/** 1 unless an access is aligned and lies within a memory. Rotating makes a misaligned offset a huge one. */
function misses(offset: Code, bytes: number, { width, count }: Access): Code {
  return [offset, width === 1 ? [] : [i32(width >> 1), Op.rotr], i32(bytes / width - count + 1), Op.geU];
}

/** The DTCM is tried first, then whatever else the site has reached before. Anything new goes to the interpreter. */
function emitAccess(frame: Frame, site: Site, wanted: Access): void {
  const { width, count } = wanted;
  const each = (move: (index: number) => Code) => Array.from({ length: count }, (_, index) => move(index));
  const direct = (offset: Code, start: number) =>
    each((index) => wanted.direct(index, [get(Local.block), offset, Op.add], start + width * index));
  const address = code(wanted.address);
  const offset = frame.temporary();
  frame.emit(misses([address, i32(DTCM_ADDRESS), Op.sub, tee(offset)], DTCM_BYTES, wanted));
  frame.open(Op.if);
  const triesItcm = wanted.isLoad && (site.seen & Seen.itcm) !== 0;
  if (triesItcm) {
    frame.emit(misses(address, ITCM_BYTES, wanted));
    frame.open(Op.if);
  }
  if (site.seen & Seen.bus) {
    frame.emit(setStateWord(CYCLES, [get(Local.cycles), i32(frame.cycles), Op.add]));
    frame.emit(each((index) => wanted.overBus(index, [address, i32(width * index), Op.add])));
    frame.emit(stateWord(DECLINED));
    frame.open(Op.if);
    frame.giveUp(site.address);
    frame.close();
    frame.emit(stateWord(CYCLES), i32(frame.cycles), Op.sub, set(Local.cycles));
  } else frame.giveUp(site.address);
  if (triesItcm) {
    frame.emit(Op.else, direct(address, ITCM_OFFSET));
    frame.addCycles(count * site.itcmCycles);
    frame.close();
  }
  frame.emit(Op.else, direct(get(offset), DTCM_OFFSET));
  frame.close();
}

const LOADS = { 1: [Op.load8u, Op.load8s], 2: [Op.load16u, Op.load16s], 4: [Op.load, Op.load] };
const EXTENSIONS = { 1: [Op.extend8], 2: [Op.extend16], 4: [] };
const STORES = { 1: Op.store8, 2: Op.store16, 4: Op.store };

export function emitLoads(
  frame: Frame,
  site: Site,
  address: Value,
  width: Width,
  count: number,
  isSigned: boolean,
) {
  const results = Array.from({ length: count }, () => frame.temporary());
  emitAccess(frame, site, {
    address,
    width,
    count,
    isLoad: true,
    direct: (index, host, offset) => [
      host,
      access(LOADS[width][Number(isSigned)], offset),
      set(results[index]),
    ],
    overBus: (index, at) => [
      at,
      i32(width),
      service("read"),
      isSigned ? EXTENSIONS[width] : [],
      set(results[index]),
    ],
  });
  return results.map(get);
}

export function emitStores(frame: Frame, site: Site, address: Value, width: Width, values: Value[]): void {
  emitAccess(frame, site, {
    address,
    width,
    count: values.length,
    isLoad: false,
    direct: (index, host, offset) => [host, code(values[index]), access(STORES[width], offset)],
    overBus: (index, at) => [at, i32(width), code(values[index]), service("write")],
  });
}
