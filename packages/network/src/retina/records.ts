import { chunksOf, formatCount, InputError, type Warning } from "@vspin/base";

const SAMPLED_RECORDS = 10_000;
const LONGEST_USUAL_PAUSE_US = 10e6;

/**
 * Streams a file from byte `start`. `take` uses what it can of the bytes that it is given, and returns how many
 * that is; it may skip beyond them. Returns whether the file ended where `take` had finished.
 */
export function readBinary(path: string, start: number, take: (view: DataView) => number): boolean {
  let rest = Buffer.alloc(0);
  let skip = start;
  for (const chunk of chunksOf(path)) {
    const fresh = chunk.bytes.subarray(skip);
    skip = Math.max(0, skip - chunk.bytes.length);
    if (fresh.length === 0) continue;
    const bytes = rest.length > 0 ? Buffer.concat([rest, fresh]) : fresh;
    const used = take(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    skip = Math.max(0, used - bytes.length);
    rest = Buffer.from(bytes.subarray(used));
  }
  return rest.length === 0 && skip === 0;
}

export function cutOff(path: string, events: number): Warning {
  const message = `${path} ends within an event, so it was cut off. The ${formatCount(events)} whole events before it were read.`;
  return { code: "recording_cut_off", message };
}

export function faultyEvent(path: string, event: number, problem: string): InputError {
  return new InputError(`${path}: event ${event}`, problem);
}

/** Of the first records' steps in time, the share that a clock would make. With under two records, 1. */
export function risingShare(
  bytes: Buffer,
  recordBytes: number,
  stampAt: (at: number) => number | undefined,
): number {
  let [steps, rising] = [0, 0];
  let last: number | undefined;
  for (let at = 0; at + recordBytes <= bytes.length && steps < SAMPLED_RECORDS; at += recordBytes) {
    const stamp = stampAt(at);
    if (stamp === undefined) continue;
    if (last !== undefined) steps++;
    if (last !== undefined && stamp >= last && stamp - last < LONGEST_USUAL_PAUSE_US) rising++;
    last = stamp;
  }
  return steps === 0 ? 1 : rising / steps;
}
