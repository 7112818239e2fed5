import { expect, it } from "vitest";
import { Comms } from "./comms.ts";
import { HAS_PAYLOAD } from "./packet.ts";

const [CONTROL, DATA, KEY] = [0, 4, 8];

it("gives a payload to the one packet before which data was written, whatever the control byte says", () => {
  const sent = [];
  const fabric = {
    add: (...[, , , , header, key, data]) => sent.push([key, header & HAS_PAYLOAD ? data : null]),
  };
  const comms = new Comms(fabric, 0, 1, { corePacket: 5, coreBuffer: 8, window: 200 });
  for (const [offset, value] of [
    [CONTROL, 0],
    [KEY, 1],
    [DATA, 7],
    [KEY, 2],
    [KEY, 3],
  ])
    comms.write(offset, value, 0);
  expect(sent).toEqual([
    [1, null],
    [2, 7],
    [3, null],
  ]);
});
