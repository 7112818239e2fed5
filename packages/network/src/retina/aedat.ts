import { InputError } from "@vspin/base";
import { TIME_UNITS } from "../lists/header.ts";
import { counted } from "../lists/summary.ts";
import { CONVERT, DVS128, hasControls, type Recording, type Sensor, sensorOf } from "./recording.ts";
import { cutOff, faultyEvent, readBinary, risingShare } from "./records.ts";

const STAMP_BYTES = 4;
/** DVS128 address bits: 0 polarity, 1-7 x, 8-14 y, 15 an external signal. */
const DVS_SIGNAL = 0x8000;
/** DAVIS address bits: 10 a signal, 11 polarity, 12-21 x, 22-30 y, 31 a frame or motion sample. */
const DAVIS_OTHER = 0x80000400;
/** Two records of AEDAT 1.0 are hardly ever all printable. */
const SURELY_TEXT = 12;
const NO_DVS128 = "its address is no DVS128's. If this is from a DAVIS camera, give its size as sensor.";

/** AEDAT 1.0 or 2.0: big-endian records of an address and a stamp in microseconds. `start` is the file's first bytes. */
export function openAedat(
  path: string,
  start: Buffer,
  version: string | undefined,
  given?: Sensor,
): Recording {
  const text = start.toString("latin1");
  const headerBytes = headerLength(text);
  const addressBytes = version
    ? Number.parseInt(version, 10) * 2
    : likelyAddressBytes(path, start.subarray(headerBytes));
  const chip = /^# *AEChip: *(\S+)/m.exec(text.slice(0, headerBytes))?.[1] ?? "";
  const camera = chip.slice(chip.lastIndexOf(".") + 1);
  const isDvs = /DVS128|Tmpdiff128/i.test(camera);
  if (chip && !isDvs && (addressBytes === 2 || !(sensorOf(camera) || /davis/i.test(chip)))) {
    const problem = `this is AEDAT from a sensor other than a DVS128 or a DAVIS (${camera.slice(0, 60)}), which is not supported.`;
    throw new InputError(path, `${problem} ${CONVERT}`);
  }
  // Without the camera's name, a larger sensor than the DVS128's is the user's word that it is a DAVIS.
  const isLarger = given !== undefined && (given.width > DVS128.width || given.height > DVS128.height);
  const isDavis = chip ? !isDvs : addressBytes === 4 && isLarger;
  const recordBytes = addressBytes + STAMP_BYTES;
  return {
    format: `AEDAT ${addressBytes / 2}.0${version ? "" : " without a version line"}, ${camera.slice(0, 60) || (isDavis ? "DAVIS" : "DVS128")}`,
    sensor: isDavis ? sensorOf(camera) : DVS128,
    unitMs: TIME_UNITS.us,
    counts: "event",
    read(sink, warnings) {
      let [events, others] = [0, 0];
      const isWhole = readBinary(path, headerBytes, (view) => {
        let at = 0;
        for (const end = view.byteLength - recordBytes; at <= end; at += recordBytes) {
          events++;
          const address = addressBytes === 2 ? view.getUint16(at) : view.getInt32(at);
          const stamp = view.getInt32(at + addressBytes);
          let problem: string | undefined;
          if (!isDavis && address >>> 16) problem = NO_DVS128;
          else if (address & (isDavis ? DAVIS_OTHER : DVS_SIGNAL)) others++;
          else if (isDavis)
            problem = sink.add(
              stamp,
              (address >> 12) & 0x3ff,
              address >> 22,
              (address & 0x800) !== 0,
              events,
            );
          else problem = sink.add(stamp, (address >> 1) & 0x7f, address >> 8, (address & 1) === 1, events);
          if (problem) throw faultyEvent(path, events, problem);
        }
        return at;
      });
      if (!isWhole) warnings.push(cutOff(path, events));
      return counted(others, "record", isDavis ? "of frames, motion or signals" : "of external signals");
    },
  };
}

/** Cut at the wrong length, records give times that jump about. */
function likelyAddressBytes(path: string, records: Buffer): number {
  const [short, long] = [2, 4].map((bytes) => {
    const size = bytes + STAMP_BYTES;
    const share = risingShare(records, size, (at) => records.readInt32BE(at + bytes));
    // One record says nothing of its times, so its length has to.
    return records.length < 2 * size && records.length % size !== 0 ? 0 : share;
  });
  if (Math.max(short, long) > 0.5) return long > short ? 4 : 2;
  throw new InputError(
    path,
    "this has no version line, and its times do not rise whether it is read as AEDAT 1.0 or as 2.0. " +
      `If it is one of those, put the line #!AER-DAT1.0 or #!AER-DAT2.0 in front. Else: ${CONVERT}`,
  );
}

/** A record may itself start with "#", so a short header line must also end as the lines before it do. */
function headerLength(start: string): number {
  let length = 0;
  for (let ending = "\n"; start[length] === "#"; ) {
    const line = start.slice(length, start.indexOf("\n", length) + 1);
    const isLike = line.endsWith(ending) && (line.length > 2 || length > 0);
    if (line === "" || hasControls(line) || !(isLike || line.length > SURELY_TEXT)) break;
    if (length === 0 && line.endsWith("\r\n")) ending = "\r\n";
    length += line.length;
    if (/^#(!END-HEADER|End Of ASCII Header)/i.test(line)) break;
  }
  return length;
}
