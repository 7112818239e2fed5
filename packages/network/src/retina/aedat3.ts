import { InputError } from "@vspin/base";
import { TIME_UNITS } from "../lists/header.ts";
import { counted } from "../lists/summary.ts";
import { CONVERT, type EventSink, type Recording, sensorOf } from "./recording.ts";
import { cutOff, faultyEvent, readBinary } from "./records.ts";

const PACKET_HEADER_BYTES = 28;
const PIXEL_EVENTS = 1;
const LONGEST_EVENT = 1024;

/** AEDAT 3.1: little-endian packets, each of one type of event. `start` is the file's first bytes. */
export function openAedat3(path: string, start: Buffer): Recording {
  const text = start.toString("latin1");
  const end = /^#!END-HEADER\r?\n/m.exec(text);
  if (!end)
    throw new InputError(
      path,
      "the header of this AEDAT 3.1 file has no end, so it was cut off. Copy it again.",
    );
  const header = text.slice(0, end.index);
  const encoding = /^#Format: *(.*)/m.exec(header)?.[1].trim() ?? "RAW";
  if (!/^raw$/i.test(encoding))
    throw new InputError(
      path,
      `this is compressed AEDAT 3.1 (${encoding.slice(0, 60)}), which is not supported. ${CONVERT}`,
    );
  const sources = [...header.matchAll(/^#Source *\d*: *(.*)/gm)].map(([, name]) => name.trim());
  // A recording that was played back and saved again lists its earlier sources after a dash.
  const camera = [...sources, /^#-Source *\d*: *(.*)/m.exec(header)?.[1].trim() ?? ""].find(sensorOf);
  return {
    format: `AEDAT 3.1${camera ? `, ${camera.slice(0, 60)}` : ""}`,
    sensor: camera === undefined ? undefined : sensorOf(camera),
    unitMs: TIME_UNITS.us,
    counts: "event",
    read(sink, warnings) {
      const packets = new Packets(path, sink);
      const isWhole = readBinary(path, end.index + end[0].length, (view) => packets.take(view));
      if (!isWhole || packets.left > 0) warnings.push(cutOff(path, packets.events));
      return [
        ...counted(packets.others, "packet", "of frames, motion or signals"),
        ...counted(packets.invalid, "event", "marked invalid"),
      ];
    },
  };
}

class Packets {
  events = 0;
  others = 0;
  invalid = 0;
  /** The events still to come of the packet under way. */
  left = 0;
  readonly #path: string;
  readonly #sink: EventSink;
  #packets = 0;
  #source?: number;
  #eventBytes = 0;
  #stampOffset = 0;
  #overflowUs = 0;
  /** Of the capacity that the packet under way does not use. */
  #spareBytes = 0;

  constructor(path: string, sink: EventSink) {
    this.#path = path;
    this.#sink = sink;
  }

  take(view: DataView): number {
    let at = 0;
    while (at + (this.left > 0 ? this.#eventBytes : PACKET_HEADER_BYTES) <= view.byteLength) {
      at = this.left > 0 ? this.#takeEvents(view, at) : this.#takeHeader(view, at);
      if (this.left === 0) at += this.#spareBytes;
    }
    return at;
  }

  /** i16 type and source; i32 event size, stamp offset, overflow count, capacity, events and valid events. */
  #takeHeader(view: DataView, at: number): number {
    const [type, source] = [view.getInt16(at, true), view.getInt16(at + 2, true)];
    const [size, offset, overflows, capacity, events] = [4, 8, 12, 16, 20].map((field) =>
      view.getInt32(at + field, true),
    );
    const place = `${this.#path}: packet ${++this.#packets}`;
    const isPixels = type === PIXEL_EVENTS;
    const fits = !isPixels || (offset >= 4 && offset + 4 <= size && size <= LONGEST_EVENT);
    if (type < 0 || size <= 0 || events < 0 || events > capacity || overflows < 0 || !fits)
      throw new InputError(
        place,
        "its sizes make no sense, so the file is damaged or compressed. Copy it again.",
      );
    if (isPixels) this.#source ??= source;
    else this.others++;
    if (isPixels && source !== this.#source)
      throw new InputError(
        place,
        `the file has events of two cameras, ${this.#source} and ${source}. Save each by itself.`,
      );
    this.left = isPixels ? events : 0;
    this.#spareBytes = (capacity - this.left) * size;
    [this.#eventBytes, this.#stampOffset, this.#overflowUs] = [size, offset, overflows * 2 ** 31];
    return at + PACKET_HEADER_BYTES;
  }

  /** Address bits: 0 valid, 1 polarity, 2-16 y, 17-31 x. */
  #takeEvents(view: DataView, first: number): number {
    let at = first;
    for (
      const end = view.byteLength - this.#eventBytes;
      this.left > 0 && at <= end;
      this.left--, at += this.#eventBytes
    ) {
      const address = view.getInt32(at, true);
      this.events++;
      if ((address & 1) === 0) {
        this.invalid++;
        continue;
      }
      const stamp = this.#overflowUs + view.getInt32(at + this.#stampOffset, true);
      const problem = this.#sink.add(
        stamp,
        address >>> 17,
        (address >> 2) & 0x7fff,
        (address & 2) !== 0,
        this.events,
      );
      if (problem) throw faultyEvent(this.#path, this.events, problem);
    }
    return at;
  }
}
