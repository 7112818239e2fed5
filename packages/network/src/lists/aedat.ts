import { extname } from "node:path";
import { InputError, type Warning } from "@vspin/base";
import { chunksOf } from "./chunks.ts";

/** Takes one event, with its time in the file's own unit. Returns what is wrong with it, if anything. */
export type EventReader = (time: number, x: number, y: number, isOn: boolean) => string | undefined;

export const DVS128 = { width: 128, height: 128 };

const EXTERNAL_SIGNAL = 0x8000;
const CONVERT = "Convert it to text rows of time, x, y and polarity.";
const FOREIGN_FORMATS: [RegExp, string][] = [
  [/^(%.*\n)*% *(evt |format EVT)/i, "a Prophesee EVT file"],
  [/^(%.*\n)*% *Data file containing/i, "a Prophesee DAT file"],
  [/^.HDF\r\n/, "an HDF5 file"],
  [/^.NUMPY/, "a NumPy array file"],
  [/^#ROSBAG/, "a ROS bag"],
  [/^Event Stream/, "an Event Stream file"],
];

interface Header {
  bytes: number;
  /** 2 in AEDAT 1.0, and 4 in 2.0. */
  addressBytes: number;
}

/** The header of an AEDAT file that we can read, or undefined for text. Any other format is refused by name. */
export function aedatHeaderOf(path: string): Header | undefined {
  for (const { bytes } of chunksOf(path)) return headerIn(bytes.toString("latin1"), path);
  return undefined;
}

function headerIn(start: string, path: string): Header | undefined {
  const refusal = (what: string) =>
    new InputError(path, `this is ${what}, which is not supported. ${CONVERT}`);
  const foreign = FOREIGN_FORMATS.find(([pattern]) =>
    pattern.test(start.slice(0, 4096).replace(/\r\n%/g, "\n%")),
  );
  if (foreign) throw refusal(foreign[1]);
  const version = /^#!AER-DAT(\d+\.\d+)/.exec(start)?.[1];
  if (version && version !== "1.0" && version !== "2.0") throw refusal(`AEDAT ${version}`);
  if (!version && !isBareAedat(start, path)) {
    if (start.startsWith("%") && start.includes("\0")) throw refusal("a Prophesee DAT or EVT file");
    return undefined;
  }
  const bytes = headerLength(start);
  const chip = /^# *AEChip: *(\S+)/m.exec(start.slice(0, bytes))?.[1].split(".").at(-1);
  if (chip && !/DVS128|Tmpdiff128/i.test(chip)) {
    throw refusal(
      `AEDAT from a ${/davis/i.test(chip) ? "DAVIS camera" : "sensor other than the DVS128"} (${chip.slice(0, 60)})`,
    );
  }
  return { bytes, addressBytes: version === "2.0" ? 4 : 2 };
}

/** AEDAT 1.0 has no mark of its own, so it is told by its name and by not being text. */
function isBareAedat(start: string, path: string): boolean {
  const extension = extname(path).toLowerCase();
  const isText = /^(\xff\xfe|\xfe\xff|%)/.test(start) || !hasControls(start.slice(0, 2 ** 16));
  return extension === ".aedat" ? !isText || start === "" : extension === ".dat" && !isText;
}

function hasControls(text: string): boolean {
  return /[^\t\n\r -\xff]/.test(text);
}

/** An AEDAT 1.0 record may itself start with "#", so a header line must also look like the lines before it. */
function headerLength(start: string): number {
  let length = 0;
  for (let ending = "\n"; start[length] === "#"; ) {
    const line = start.slice(length, start.indexOf("\n", length) + 1);
    if (line.length < 3 || hasControls(line) || !line.endsWith(ending)) {
      if (line !== "#\n" || ending !== "\n" || length === 0) break;
    }
    if (length === 0 && line.endsWith("\r\n")) ending = "\r\n";
    length += line.length;
    if (/^#(!END-HEADER|End Of ASCII Header)/i.test(line)) break;
  }
  return length;
}

/** Streams a DVS128's events, with times in microseconds. */
export function readAedat(path: string, header: Header, onEvent: EventReader, warnings: Warning[]): void {
  const recordBytes = header.addressBytes + 4;
  const clock = unwrappingClock();
  let rest: Buffer | undefined;
  let events = 0;
  for (const chunk of chunksOf(path)) {
    const bytes = rest ? Buffer.concat([rest, chunk.bytes]) : chunk.bytes.subarray(header.bytes);
    let at = 0;
    for (; at + recordBytes <= bytes.length; at += recordBytes) {
      events++;
      const address = bytes.readUIntBE(at, header.addressBytes);
      const problem = takeEvent(address, clock(bytes.readInt32BE(at + header.addressBytes)), onEvent);
      if (problem) throw new InputError(`${path}: event ${events}`, problem);
    }
    rest = Buffer.from(bytes.subarray(at));
  }
  if (!rest?.length) return;
  const message = `${path} ends within an event, so it was cut off. The ${events} whole events before it were read.`;
  warnings.push({ code: "recording_cut_off", message });
}

/** Address bits: 0 polarity, 1-7 x, 8-14 y, 15 an external signal. */
function takeEvent(address: number, time: number, onEvent: EventReader): string | undefined {
  if (address > 0xffff)
    return `its address is no DVS128's. A DAVIS camera's layout is not supported. ${CONVERT}`;
  if (address & EXTERNAL_SIGNAL) return undefined;
  return onEvent(time, (address >> 1) & 0x7f, (address >> 8) & 0x7f, (address & 1) === 1);
}

/** The signed 32-bit count of microseconds wraps after 36 minutes. Small steps backwards stay as they are. */
function unwrappingClock(): (stamp: number) => number {
  let time: number | undefined;
  return (stamp) => {
    time = time === undefined ? stamp : time + ((stamp - time) | 0);
    return time;
  };
}
