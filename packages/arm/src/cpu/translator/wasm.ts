// WebAssembly's binary form. Code is translated while the board runs, where assembling text would cost too much.

/** Bytes, nested in any way. */
export type Code = readonly (number | Code)[];

export const Op = {
  block: [0x02, 0x40],
  loop: [0x03, 0x40],
  if: [0x04, 0x40],
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  load: 0x28,
  load8s: 0x2c,
  load8u: 0x2d,
  load16s: 0x2e,
  load16u: 0x2f,
  store: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  eqz: 0x45,
  eq: 0x46,
  ltS: 0x48,
  ltU: 0x49,
  geS: 0x4e,
  geU: 0x4f,
  clz: 0x67,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shrS: 0x75,
  shrU: 0x76,
  rotr: 0x78,
  mul64: 0x7e,
  /** The upper half of a 64-bit value. */
  high64: [0x42, 32, 0x88, 0xa7],
  extendS: 0xac,
  extendU: 0xad,
  extend8: 0xc0,
  extend16: 0xc1,
} as const;

const I32 = 0x7f;

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

export function i32(value: number): Code {
  const bytes = [0x41];
  for (value |= 0; value < -64 || value > 63; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
  return bytes;
}

export const get = (local: number): Code => [0x20, local];
export const set = (local: number): Code => [0x21, local];
export const tee = (local: number): Code => [0x22, local];
/** A load or a store, at an offset from the address on the stack. */
export const access = (op: number, offset: number): Code => [op, 0, unsigned(offset)];

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === "number") bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const list = (items: Code[]): Code => [unsigned(items.length), items];
const name = (text: string): Code => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: Code[]): Code => [id, sized(list(items))];

/** Every parameter and result is a 32-bit word. */
export interface Signature {
  name: string;
  parameters: number;
  results: 0 | 1;
}

interface Definition extends Signature {
  locals: number;
  body: Code;
}

/**
 * A module that takes `memory`, `table` and its imports from `host`, and exports all that it defines. Functions are
 * numbered imports first, and each has the type of its own number.
 */
export function assemble(imports: Signature[], definitions: Definition[]): Uint8Array<ArrayBuffer> {
  const words = (count: number) => list(new Array(count).fill([I32]));
  const numberOf = (index: number) => imports.length + index;
  const module: Code = [
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(
      1,
      [...imports, ...definitions].map(({ parameters, results }) => [
        0x60,
        words(parameters),
        words(results),
      ]),
    ),
    section(2, [
      [name("host"), name("memory"), 2, 0, 0],
      [name("host"), name("table"), 1, 0x70, 0, 0],
      ...imports.map((signature, index) => [name("host"), name(signature.name), 0, index]),
    ]),
    section(
      3,
      definitions.map((_, index) => [numberOf(index)]),
    ),
    section(
      7,
      definitions.map((definition, index) => [name(definition.name), 0, numberOf(index)]),
    ),
    section(
      10,
      definitions.map(({ locals, body }) => sized([1, unsigned(locals), I32, body, Op.end])),
    ),
  ];
  return new Uint8Array(flatten(module));
}
