import { CORES_PER_CHIP } from "../chip/device.ts";
import { type EventSink, packetsInFlight } from "../chip/packet.ts";
import type { Timing } from "../chip/timing.ts";

const FIELDS = 8;

/** The events of one window, on their way between a thread's chips and the fabric. The first number counts them. */
export class Events implements EventSink {
  readonly shared: SharedArrayBuffer;
  private readonly numbers: Float64Array;
  private readonly words: Int32Array;

  /** Each core may have its whole allowance of packets sent and taken, and a router may dump one in every clock. */
  static memoryFor(chips: number, timing: Timing): SharedArrayBuffer {
    const most = 4 * CORES_PER_CHIP * packetsInFlight(timing) + timing.window;
    return new SharedArrayBuffer(4 * FIELDS * (1 + chips * most));
  }

  constructor(shared: SharedArrayBuffer) {
    this.shared = shared;
    this.numbers = new Float64Array(shared);
    this.words = new Int32Array(shared);
  }

  get isEmpty(): boolean {
    return this.words[0] === 0;
  }

  add(event: number, chip: number, core: number, time: number, header = 0, key = 0, payload = 0): void {
    const { words } = this;
    const at = FIELDS * ++words[0];
    if (at >= words.length) throw new Error("A window has more packets than the chips could send.");
    this.numbers[at >> 1] = time;
    words[at + 2] = event;
    words[at + 3] = chip;
    words[at + 4] = core;
    words[at + 5] = header;
    words[at + 6] = key;
    words[at + 7] = payload;
  }

  moveTo(sink: EventSink): void {
    const { words, numbers } = this;
    for (let at = FIELDS, last = FIELDS * words[0]; at <= last; at += FIELDS)
      sink.add(
        words[at + 2],
        words[at + 3],
        words[at + 4],
        numbers[at >> 1],
        words[at + 5],
        words[at + 6],
        words[at + 7],
      );
    words[0] = 0;
  }
}
