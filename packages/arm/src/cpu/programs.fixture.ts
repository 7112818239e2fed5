// Seeded random programs. They are written from the architecture's encodings, apart from the decoder's table, and leave
// out what the architecture calls unpredictable. r6 points into the data, and r7 counts a loop.
import { WAIT } from "./assembler.fixture.ts";

export const MAIN = 0x100;
const ARM_ROUTINE = 0x2000;
const THUMB_ROUTINE = 0x2400;
const CODE_BYTES = 0x2800;
/** In the DTCM, the ITCM and SDRAM. */
export const AREAS = [0x400000, 0x4000, 0x60000000];
export const AREA_BYTES = 0x1000;
const AL = 0xe0000000;
const MODES = [0x11, 0x12, 0x13, 0x17, 0x1b];
const EXTREMES = [
  0, 1, -1, 31, 32, 33, 255, 256, 0x7fff, 0x8000, 0x7fffffff, 0x80000000, 0x80008000, 0x40000000,
];

export function dice(seed) {
  let state = seed;
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (again ^ (again >>> 15)) >>> 0;
  };
  const below = (count) => word() % count;
  const pick = (items) => items[below(items.length)];
  return { word, below, pick, bit: (place) => below(2) << place };
}

function armGroups({ below, pick, bit }, writable) {
  const cond = () => (below(2) ? AL : below(15) << 28);
  const any = () => below(15);
  const some = (count) => {
    const rest = [...writable];
    return Array.from({ length: count }, () => rest.splice(below(rest.length), 1)[0]);
  };
  const small = (register, mask) => AL | 0x2000000 | (register << 16) | (register << 12) | mask;
  const pointer = (register, mask) => [
    small(register, mask),
    AL | 0x800006 | (register << 16) | (register << 12),
  ];
  const indexing = () => pick([0, 1 << 24, (1 << 24) | (1 << 21)]) | bit(23);
  const data = () => {
    const operation = below(16);
    const compares = operation >> 2 === 2;
    const byRegister = below(4) === 0;
    const source = () => below(byRegister ? 15 : 16);
    const operand = byRegister
      ? (any() << 8) | (below(4) << 5) | 16 | any()
      : pick([0x2000000 | below(4096), (pick([0, 1, 31, below(32)]) << 7) | (below(4) << 5) | source()]);
    const first = operation === 13 || operation === 15 ? 0 : source();
    return [
      cond() |
        (operation << 21) |
        (compares ? 1 << 20 : bit(20) | (pick(writable) << 12)) |
        (first << 16) |
        operand,
    ];
  };
  return [
    data,
    data,
    data,
    data,
    () => {
      const accumulator = below(2) ? (1 << 21) | (any() << 12) : 0;
      return [cond() | bit(20) | accumulator | (pick(writable) << 16) | (any() << 8) | 0x90 | any()];
    },
    () => {
      const [high, low] = some(2);
      return [cond() | 0x800090 | (below(8) << 20) | (high << 16) | (low << 12) | (any() << 8) | any()];
    },
    () => {
      const [[d, n], kind, x] = [some(2), below(4), bit(5)];
      const adds = kind === 0 || kind === 2 || (kind === 1 && !x);
      return [
        cond() |
          0x1000080 |
          (kind << 21) |
          (d << 16) |
          (adds ? n << 12 : 0) |
          (any() << 8) |
          bit(6) |
          x |
          any(),
      ];
    },
    () => [cond() | 0x1000050 | (below(4) << 21) | (any() << 16) | (pick(writable) << 12) | any()],
    () => [cond() | 0x16f0f10 | (pick(writable) << 12) | any()],
    () => [cond() | 0x328f400 | (below(32) << 3)],
    () => [cond() | 0x51f0000 | bit(23) | (pick(writable) << 12) | (4 * below(16))],
    () => {
      const [base, d, index] = some(3);
      const isByte = bit(22);
      const offset = below(2) ? below(256) & (isByte ? 255 : 252) : 0x2000000 | (below(3) << 7) | index;
      const access = cond() | 0x4000000 | indexing() | isByte | bit(20) | (base << 16) | (d << 12) | offset;
      return [...pointer(base, isByte ? 255 : 252), small(index, 60), access];
    },
    () => {
      const [base, d, index] = some(3);
      const offset = below(2) ? (1 << 22) | (below(16) << 8) | (2 * below(8)) : index;
      const kind = pick([0xb0, 0x1000b0, 0x1000d0, 0x1000f0]);
      return [
        ...pointer(base, 254),
        small(index, 62),
        cond() | indexing() | kind | (base << 16) | (d << 12) | offset,
      ];
    },
    () => {
      const [base, index] = pick([
        [4, 5],
        [5, 4],
      ]);
      const offset = below(2) ? (1 << 22) | (below(16) << 8) | bit(3) : index;
      const access =
        cond() | indexing() | 0xd0 | bit(5) | (base << 16) | (pick([0, 2, 8, 10]) << 12) | offset;
      return [...pointer(base, 248), small(index, 56), access];
    },
    () => {
      const [base, other] = some(2);
      const list = writable.reduce((mask, each) => (each !== base ? mask | bit(each) : mask), 1 << other);
      const variant = below(8) ? bit(21) : 1 << 22;
      return [
        ...pointer(base, 252),
        cond() | 0x8000000 | (below(4) << 23) | variant | bit(20) | (base << 16) | list,
      ];
    },
    () => {
      const [base, d, m] = some(3);
      return [...pointer(base, 252), cond() | 0x1000090 | bit(22) | (base << 16) | (d << 12) | pick([d, m])];
    },
    // The status, without the bits that later architectures define.
    () =>
      [pick(writable)].flatMap((d) => [
        cond() | 0x10f0000 | bit(22) | (d << 12),
        AL | 0x3c00c0f | (d << 16) | (d << 12),
      ]),
    // Computed jumps over one instruction.
    () => [cond() | 0x28ff000, data()[0]],
    () => [AL | 0x28f0008, AL | 0x5860000, cond() | pick([0x596f000, 0x8968000]), data()[0]],
    () => [0xf5d6f000 | below(256)],
  ];
}

function thumbGroups({ below, pick, bit }) {
  const low = () => below(6);
  const two = () => [low()].flatMap((first) => [first, (first + 1 + below(5)) % 6]);
  const small = (register) => [0x06c0 | (9 * register), 0x0e40 | (9 * register)];
  const pointer = (register) => [...small(register), 0x1980 | (9 * register)];
  const high = (d, m) => ((d & 8) << 4) | (m << 3) | (d & 7);
  const list = () => 1 + below(63);
  const SET_STACK = 0x46b5;
  return [
    () => [(below(3) << 11) | (pick([0, 1, below(32)]) << 6) | (below(8) << 3) | low()],
    () => [0x1800 | (below(256) << 3) | low()],
    () => [0x2000 | (below(4) << 11) | (low() << 8) | below(256)],
    () => [0x4000 | (below(128) << 3) | low()],
    () => [0x4000 | (below(128) << 3) | low()],
    () => [0x4400 | (below(3) << 8) | pick([high(8 + below(5), below(16)), high(low(), 8 + below(8))])],
    () => [0x4800 | (low() << 8) | below(16)],
    () =>
      [two()].flatMap(([base, index]) => [
        ...pointer(base),
        ...small(index),
        0x5000 | (below(8) << 9) | (index << 6) | (base << 3) | low(),
      ]),
    () =>
      [low()].flatMap((base) => [
        ...pointer(base),
        pick([0x6000, 0x7000, 0x8000]) | bit(11) | (below(32) << 6) | (base << 3) | low(),
      ]),
    () => [SET_STACK, 0x9000 | bit(11) | (low() << 8) | below(256)],
    () => [0xa000 | bit(11) | (low() << 8) | below(256)],
    () => [0xb000 | below(256)],
    () => [SET_STACK, pick([0xb400 | bit(8), 0xbc00]) | list()],
    () =>
      [two()].flatMap(([base, other]) => [
        ...pointer(base),
        0xc000 | bit(11) | (base << 8) | ((list() | (1 << other)) & ~(1 << base)),
      ]),
  ];
}

/** `end` is the address of the wait for interrupt that ends the program. */
export function randomProgram(seed) {
  const die = dice(seed);
  const { below, pick } = die;
  const code = Buffer.alloc(CODE_BYTES);
  const isThumb = below(3) === 0;
  const unbanked = [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13];
  const [arm, leaf, thumb] = [armGroups(die, [...unbanked, 14]), armGroups(die, unbanked), thumbGroups(die)];
  const put = (at, units, width) => units.reduce((to, unit) => code.writeUIntLE(unit >>> 0, to, width), at);
  const several = (groups) => Array.from({ length: 1 + below(5) }, () => pick(groups)()).flat();
  put(ARM_ROUTINE, [...several(leaf), AL | 0x12fff1e], 4);
  put(THUMB_ROUTINE, [...several(thumb), ...pick([[0x4770], [0x46b5, 0xb500, 0xbd00]])], 2);

  const width = isThumb ? 2 : 4;
  const groups = isThumb ? thumb : arm;
  const branch = (condition, distance) =>
    isThumb
      ? condition === 14
        ? 0xe000 | (((distance - 4) >> 1) & 0x7ff)
        : 0xd000 | (condition << 8) | (((distance - 4) >> 1) & 255)
      : (condition << 28) | 0xa000000 | (((distance - 8) >> 2) & 0xffffff);
  const call = (from, toThumb) => {
    const distance = (toThumb ? THUMB_ROUTINE : ARM_ROUTINE) - from;
    if (!isThumb) return [(toThumb ? 0xfa000000 : (below(15) << 28) | 0xb000000) | ((distance - 8) >> 2)];
    const offset = distance - 4 + (toThumb ? 0 : from & 2);
    return [0xf000 | (offset >> 12), (toThumb ? 0xf800 : 0xe800) | ((offset & 0xfff) >> 1)];
  };
  const status = () => 0xc0 | pick(MODES);
  let at = MAIN;
  for (let left = 8 + below(24); left > 0; left--) {
    const body = several(groups);
    const shapes = [
      () => body,
      () => [branch(below(15), width * (body.length + 1)), ...body],
      () => [
        ...(isThumb ? [0x2703] : [AL | 0x3a07003]),
        ...body,
        isThumb ? 0x3f01 : AL | 0x2577001,
        branch(1, -width * (body.length + 1)),
      ],
      () => call(at, below(2) === 0),
      // A change of mode, and a return from an exception.
      () => (isThumb ? body : [AL | 0x321f000 | status(), ...body]),
      () =>
        isThumb ? body : [AL | 0x361f000 | status(), AL | 0x28fe008, AL | 0x25ef004, branch(14, 0), ...body],
    ];
    at = put(at, pick(shapes)(), width);
  }
  if (isThumb) at = put(at, at & 2 ? [0x46c0, 0x4778, 0x46c0] : [0x4778, 0x46c0], 2);
  put(at, [WAIT], 4);
  return { code, entry: MAIN | Number(isThumb), end: at };
}

/** Where a run starts from. Its data is mostly in the DTCM, so that a translation is sometimes surprised. */
export function randomStart(seed) {
  const { word, below, pick } = dice(~seed);
  const value = () => (below(3) ? word() : pick(EXTREMES) >>> 0);
  const registers = Array.from({ length: 15 }, value);
  const area = below(3) ? AREAS[0] : pick(AREAS);
  registers[6] = area + AREA_BYTES / 2;
  const data = Buffer.from(Uint32Array.from({ length: AREA_BYTES / 4 }, value).buffer);
  return { registers, cpsr: ((word() & 0xf8000000) | 0xc0 | pick(MODES)) >>> 0, area, data };
}
