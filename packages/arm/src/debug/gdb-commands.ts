import { CPSR, type Target } from "./target.ts";

/** The longest packet, in characters. */
export const PACKET_SIZE = 0x1000;
const [OK, BAD_ADDRESS, BAD_ARGUMENT, UNKNOWN] = ["OK", "E0e", "E16", ""];

const NAMES = [...Array.from({ length: 13 }, (_, index) => `r${index}`), "sp", "lr", "pc", "cpsr"];
const TYPES: Record<string, string> = { sp: "data_ptr", pc: "code_ptr" };
/** Without it GDB would expect the floating-point registers of older ARMs. */
const DESCRIPTION = [
  '<?xml version="1.0"?><target version="1.0"><architecture>armv5te</architecture><osabi>none</osabi>',
  '<feature name="org.gnu.gdb.arm.core">',
  ...NAMES.map((name) => `<reg name="${name}" bitsize="32" type="${TYPES[name] ?? "uint32"}"/>`),
  "</feature></target>",
].join("");

export const byteText = (byte: number): string => byte.toString(16).padStart(2, "0");
export const stopReply = (stop: number): string => `S${byteText(stop)}`;
const numberOf = (text: string) => Number.parseInt(text, 16);

function registerText(target: Target, index: number): string {
  const value = target.register(index);
  return value === null
    ? "xxxxxxxx"
    : [0, 8, 16, 24].map((shift) => byteText((value >>> shift) & 255)).join("");
}

function setRegister(target: Target, index: number, text: string): boolean {
  return index <= CPSR && target.setRegister(index, Buffer.from(text, "hex").readUInt32LE());
}

/** As many of the bytes as there are, up to the first address without memory. */
function read({ memory }: Target, address: number, length: number): string {
  let text = "";
  for (let at = address; at < address + Math.min(length, PACKET_SIZE / 2) && memory.has(at); at++)
    text += byteText(memory.get(at, 1) ?? 0);
  return text || BAD_ADDRESS;
}

function write({ memory }: Target, address: number, length: number, text: string): string {
  const bytes = Buffer.from(text, "hex");
  if (text.length !== 2 * length) return BAD_ARGUMENT;
  if (!bytes.every((_, offset) => memory.has(address + offset))) return BAD_ADDRESS;
  for (const [offset, byte] of bytes.entries()) memory.setByte(address + offset, byte);
  return OK;
}

/** Each command's form, with `#` for a number of up to 32 bits. None is the reply of one that lets the core run. */
const COMMANDS: [string, (target: Target, ...parts: string[]) => string | undefined][] = [
  ["qSupported.*", () => `PacketSize=${PACKET_SIZE.toString(16)};qXfer:features:read+`],
  [
    "qXfer:features:read:target\\.xml:#,#",
    (_, offset, length) => {
      const end = numberOf(offset) + numberOf(length);
      return (end < DESCRIPTION.length ? "m" : "l") + DESCRIPTION.slice(numberOf(offset), end);
    },
  ],
  // So that GDB, when it quits, lets the program go on.
  ["qAttached.*", () => "1"],
  ["[HT].*", () => OK],
  ["\\?", (target) => (target.stop === undefined ? undefined : stopReply(target.stop))],
  ["g", (target) => NAMES.map((_, index) => registerText(target, index)).join("")],
  [
    `G([0-9a-f]{${8 * NAMES.length}})`,
    // The status goes first, since its mode decides which registers are meant.
    (target, text) =>
      [CPSR, ...Array(CPSR).keys()].every((index) => setRegister(target, index, text.slice(8 * index)))
        ? OK
        : BAD_ARGUMENT,
  ],
  ["p#", (target, index) => (numberOf(index) <= CPSR ? registerText(target, numberOf(index)) : BAD_ARGUMENT)],
  [
    "P#=([0-9a-f]{8})",
    (target, index, text) => (setRegister(target, numberOf(index), text) ? OK : BAD_ARGUMENT),
  ],
  ["m#,#", (target, address, length) => read(target, numberOf(address), numberOf(length))],
  [
    "M#,#:([0-9a-f]*)",
    (target, address, length, text) => write(target, numberOf(address), numberOf(length), text),
  ],
  [
    "([Zz])[01],#,#",
    ({ breakpoints }, letter, address) => {
      breakpoints[letter === "Z" ? "add" : "delete"](numberOf(address) - (numberOf(address) % 2));
      return OK;
    },
  ],
  // A signal means nothing to a core, so the one that C and S pass on is left out.
  ["c|C#", (target) => void target.resume(false)],
  ["s|S#", (target) => void target.resume(true)],
  // What is left of these kinds is malformed.
  ["[cCsSGpPmM].*|[Zz][01].*", () => BAD_ARGUMENT],
];

const FORMS = COMMANDS.map(
  ([form]) => new RegExp(`^(?:${form.replaceAll("#", "([0-9a-fA-F]{1,8})")})$`, "s"),
);

/** The reply to a packet of GDB's remote protocol. None for one whose reply comes when the core next stops. */
export function obeyGdb(target: Target, packet: string): string | undefined {
  for (const [index, form] of FORMS.entries()) {
    const match = form.exec(packet);
    if (match) return COMMANDS[index][1](target, ...match.slice(1));
  }
  return UNKNOWN;
}
