import { Random, streamSeed } from "@vspin/api";
import { INPUT_MS, PATCH, PATCH_CORNER } from "./network.ts";

const LATEST_US = 4000;
/** When a pixel's three ON events come, after its latency. */
const BURST_US = [0, 300, 600];

/**
 * A made-up DVS128 recording of a flashing light, as an AEDAT 2.0 file.
 * Each pixel of the patch answers each flash with a burst of ON events, after a random 0 to 4 ms.
 */
export function flashRecording(frequency: number, seed: number): Buffer {
  const random = new Random(streamSeed(seed, "flashes"));
  const events: [address: number, timeUs: number][] = [];
  for (let flashUs = 0; flashUs < 1000 * INPUT_MS; flashUs += 1e6 / frequency) {
    for (let pixel = 0; pixel < PATCH * PATCH; pixel++) {
      const [x, y] = [PATCH_CORNER + (pixel % PATCH), PATCH_CORNER + Math.floor(pixel / PATCH)];
      const firstUs = Math.round(flashUs + LATEST_US * random.uniform());
      // Bit 0 is the polarity, bits 1-7 are x and bits 8-14 are y.
      for (const afterUs of BURST_US) events.push([1 | (x << 1) | (y << 8), firstUs + afterUs]);
    }
  }
  const records = Buffer.alloc(8 * events.length);
  for (const [i, [address, timeUs]] of events.sort((a, b) => a[1] - b[1]).entries()) {
    records.writeInt32BE(address, 8 * i);
    records.writeInt32BE(timeUs, 8 * i + 4);
  }
  return Buffer.concat([Buffer.from("#!AER-DAT2.0\r\n"), records]);
}
