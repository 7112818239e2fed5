// Just enough of an assembler for tests, which may need no compiler. A text is a label.
const AL = 0xe0000000;
const CONDITIONS = { eq: 0, ne: 1, mi: 4, always: 14 };
type Branch = { label: string; condition: keyof typeof CONDITIONS };
type Part = number | string | Branch | Part[];

export const WAIT = 0xee070f90;
export const RETURN_FROM_INTERRUPT = 0xe25ef004;

const withImmediate = (operation: number) => (d: number, n: number, byte: number) =>
  AL | operation | (n << 16) | (d << 12) | byte;
export const add = withImmediate(0x2800000);
export const subs = withImmediate(0x2500000);
export const ldr = withImmediate(0x5900000);
export const str = withImmediate(0x5800000);
/** `d = n + (m << shift)`; a negative shift is one to the right. */
export const addShifted = (d: number, n: number, m: number, shift = 0) =>
  AL | 0x800000 | (n << 16) | (d << 12) | (Math.abs(shift) << 7) | (shift < 0 ? 0x20 : 0) | m;
/** Sets N to one bit of a register. */
export const testBit = (m: number, bit: number) => AL | 0x1b00000 | (m << 12) | ((31 - bit) << 7) | m;
export const setControl = (byte: number) => AL | 0x321f000 | byte;
export const set = (d: number, value: number) =>
  [0, 1, 2, 3].map(
    (byte) =>
      (byte === 0 ? AL | 0x3a00000 : AL | 0x3800000 | (d << 16)) |
      (d << 12) |
      (((16 - 4 * byte) & 15) << 8) |
      ((value >>> (8 * byte)) & 255),
  );
/** Uses r0 and r1. */
export const poke = (address: number, value: number) => [set(0, address), set(1, value), str(1, 0, 0)];
export const branch = (label: string, condition: Branch["condition"] = "always") => ({ label, condition });

export function assemble(...parts: Part[]): Buffer {
  const labels: Record<string, number> = {};
  const items: (number | Branch)[] = [];
  for (const part of (parts as unknown[]).flat(Infinity) as (number | string | Branch)[]) {
    if (typeof part === "string") labels[part] = items.length;
    else items.push(part);
  }
  const encode = ({ label, condition }: Branch, index: number) =>
    (CONDITIONS[condition] << 28) | 0xa000000 | ((labels[label] - index - 2) & 0xffffff);
  const words = items.map((item, index) => (typeof item === "number" ? item : encode(item, index)));
  return Buffer.from(Uint32Array.from(words).buffer);
}

/** A file that puts code at address 0, and starts it there. */
export const aplxOf = (code: Buffer) => Buffer.concat([assemble(2, 0, 32, code.length, 4, 0, 0, 0), code]);
