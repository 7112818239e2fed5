import { InputError } from "@vspin/base";
import { TIME_UNITS } from "../lists/header.ts";
import { CONVERT, type Recording } from "./recording.ts";
import { cutOff, faultyEvent, readBinary, risingShare } from "./records.ts";

const EVENT_BYTES = 5;
/** A record with this y is no event: it adds to all later times. */
const OVERFLOW = { y: 240, us: 2 ** 13 };
const STAMP_MASK = 2 ** 23 - 1;

/** N-MNIST and N-Caltech101: no header; x, y, then 24 big-endian bits of polarity and microseconds. */
export function openNmnist(path: string, start: Buffer): Recording {
  let overflows = 0;
  const stampAt = (at: number) => {
    if (start[at + 1] !== OVERFLOW.y)
      return overflows * OVERFLOW.us + (start.readUIntBE(at + 2, 3) & STAMP_MASK);
    overflows++;
    return undefined;
  };
  // Any 23 bits rise half of the time.
  if (risingShare(start, EVENT_BYTES, stampAt) < (start.length > 100 * EVENT_BYTES ? 0.75 : 0.5))
    throw new InputError(
      path,
      `its name suggests N-MNIST's 5-byte events, but read so, its times do not rise. ${CONVERT}`,
    );
  return {
    format: "N-MNIST",
    usualSensor: { width: 34, height: 34 },
    unitMs: TIME_UNITS.us,
    periodsUs: [STAMP_MASK + 1],
    counts: "event",
    read(sink, warnings) {
      let [events, addedUs] = [0, 0];
      const isWhole = readBinary(path, 0, (view) => {
        let at = 0;
        for (const end = view.byteLength - EVENT_BYTES; at <= end; at += EVENT_BYTES) {
          const bits = view.getInt32(at + 1);
          if (bits >>> 24 === OVERFLOW.y) {
            addedUs += OVERFLOW.us;
            continue;
          }
          const isOn = (bits & (STAMP_MASK + 1)) !== 0;
          const problem = sink.add(
            addedUs + (bits & STAMP_MASK),
            view.getUint8(at),
            bits >>> 24,
            isOn,
            ++events,
          );
          if (problem) throw faultyEvent(path, events, problem);
        }
        return at;
      });
      if (!isWhole) warnings.push(cutOff(path, events));
      return [];
    },
  };
}
