import { InputError } from "@vspin/base";

export interface ElfFunction {
  name: string;
  address: number;
  end: number;
}

/** What an ELF file says of a program's code. */
export interface Elf {
  path: string;
  sections: { address: number; bytes: Buffer }[];
  /** By ascending address. */
  functions: ElfFunction[];
}

/** 32 bits, little-endian. */
const MAGIC = "\x7fELF\x01\x01";
const ARM = 40;
const [PROGRAM_BITS, SYMBOL_TABLE] = [1, 2];
const LOADED_AND_RUN = 0b110;
const [NO_TYPE, FUNCTION] = [0, 2];
const LOCAL = 0;
const SYMBOL_BYTES = 16;

function sectionsOf(file: Buffer) {
  const [table, size, count] = [file.readUInt32LE(0x20), file.readUInt16LE(0x2e), file.readUInt16LE(0x30)];
  return Array.from({ length: count }, (_, index) => {
    const [type, flags, address, offset, length, link] = [4, 8, 12, 16, 20, 24].map((field) =>
      file.readUInt32LE(table + index * size + field),
    );
    if ((type === PROGRAM_BITS || type === SYMBOL_TABLE) && offset + length > file.length)
      throw new RangeError();
    const isCode = type === PROGRAM_BITS && (flags & LOADED_AND_RUN) === LOADED_AND_RUN;
    return { type, isCode, address, link, bytes: file.subarray(offset, offset + length) };
  });
}

/** Assembly routines often have no type or size. They reach to the next name. */
function functionsOf(sections: ReturnType<typeof sectionsOf>): ElfFunction[] {
  const table = sections.find(({ type }) => type === SYMBOL_TABLE);
  const names = table && sections[table.link]?.bytes;
  if (!table || !names) return [];
  const found = new Map<number, ElfFunction>();
  for (let at = 0; at + SYMBOL_BYTES <= table.bytes.length; at += SYMBOL_BYTES) {
    const [start, value, size] = [0, 4, 8].map((field) => table.bytes.readUInt32LE(at + field));
    const [type, section] = [table.bytes[at + 12] & 15, sections[table.bytes.readUInt16LE(at + 14)]];
    const name = names.toString("utf8", start, start + 256).split("\0")[0];
    // A local name without a type is a label within a routine, or marks where ARM code, Thumb code or data begins.
    const isRoutine = type === FUNCTION || (type === NO_TYPE && table.bytes[at + 12] >> 4 !== LOCAL);
    if (!section?.isCode || !isRoutine || name === "") continue;
    const address = value - (value % 2);
    const end = size > 0 ? address + size : section.address + section.bytes.length;
    if (size > 0 || !found.has(address)) found.set(address, { name, address, end });
  }
  return [...found.values()].sort((a, b) => a.address - b.address);
}

export function parseElf(file: Buffer, path: string): Elf {
  if (file.length < 20 || file.toString("latin1", 0, MAGIC.length) !== MAGIC || file.readUInt16LE(18) !== ARM)
    throw new InputError(
      path,
      "this is no ELF file for 32-bit ARM. Give the .elf file that the build leaves.",
    );
  let sections: ReturnType<typeof sectionsOf>;
  try {
    sections = sectionsOf(file);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(path, "this ELF file is cut short or damaged. Build or copy it again.");
  }
  const functions = functionsOf(sections);
  if (functions.length === 0)
    throw new InputError(path, "this ELF file names no functions. Give one that is not stripped.");
  return { path, sections: sections.filter(({ isCode }) => isCode), functions };
}

/** Whether `itcm`, an ITCM as it was loaded, was built from it. The file of another build would give wrong names. */
export function describes({ sections }: Elf, itcm: Uint8Array): boolean {
  const inItcm = sections.filter(({ address, bytes }) => address < itcm.length && bytes.length > 0);
  return (
    inItcm.length > 0 &&
    inItcm.every(({ address, bytes }) => bytes.equals(itcm.subarray(address, address + bytes.length)))
  );
}

export function functionAt(elf: Elf | undefined, address: number): ElfFunction | undefined {
  const found = elf?.functions.findLast((each) => each.address <= address);
  return found && address < found.end ? found : undefined;
}
