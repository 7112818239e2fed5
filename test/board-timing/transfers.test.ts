import { bootMachine } from "@vspin/machine";
import { expect, it } from "vitest";
import { ORIGIN, testBoard, toCores } from "../../packages/arm/src/host/host.fixture.ts";
import { CYCLES_PER_MS } from "../../packages/arm/src/monitor/boot.ts";
import { Signal } from "../../packages/arm/src/monitor/sark.ts";
import { wordBytes } from "../../packages/arm/src/monitor/sdp.ts";
import { error, timedFile } from "./programs.ts";

/** network_tester's commands. One that is for a source or a sink has its number in the second byte. */
const Tester = {
  exit: 0,
  barrier: 2,
  timestep: 4,
  counts: 6,
  run: 0x0b,
  probability: 0x20,
  key: 0x24,
  packets: 0x28,
  sink: 0x32,
};
const CORES = Array.from({ length: 16 }, (_, index) => index + 1);
const LINKS = [0, 1, 2, 3, 4, 5];
const [STEP_NS, EAST] = [2000, 1];
const keyOf = (core, link) => (core << 16) | (link << 8);

/** As in the measurement, each core has a source and a sink for every link, of which one is in use. */
function commands(core, sends) {
  const words = [
    [Tester.counts, (LINKS.length << 16) | LINKS.length, Tester.timestep, STEP_NS],
    LINKS.map((link) => [
      [Tester.key | (link << 8), keyOf(core, link), Tester.sink | (link << 8), keyOf(core, link)],
      [
        Tester.probability | (link << 8),
        0xffffffff,
        Tester.packets | (link << 8),
        Number(sends && link === 0),
      ],
    ]),
    [Tester.barrier, Tester.run, 1e6, Tester.exit],
  ].flat(3);
  return wordBytes(4 * words.length, ...words);
}

it.each([
  ["on a board", 6, 7.0],
  ["between boards", 7, 2.77],
])(
  "carries a board's millions of packets a second over a link %s, and drops none",
  async (kind, x, measured) => {
    const { board, allocate, write, route, start, run, signal } = await testBoard({
      machine: bootMachine({ boards: 3 }),
    });
    const program = timedFile(
      "project-rig/network_tester",
      "1dfa79d",
      "network_tester/binaries/network_tester.aplx",
    );
    const [from, to] = [x, x + 1].map((x) => ({ x, y: 4 }));
    route(from, [[0, 0, EAST]]);
    route(
      to,
      CORES.map((core) => [keyOf(core, 0), -1, toCores([core])]),
    );
    for (const chip of [from, to]) {
      for (const core of CORES) write(chip, allocate(chip, 1024, core), commands(core, chip === from));
      start(chip, CORES, program);
    }
    run(5 * CYCLES_PER_MS);
    signal(Signal.barrier0);
    const receivedAfter = (ms) => {
      run(ms * CYCLES_PER_MS);
      return board.usage().cores.reduce((sum, core) => sum + core.packetsReceived, 0);
    };
    const [before, after] = [receivedAfter(5), receivedAfter(10)];
    expect(error(`A link ${kind}`, (after - before) / 1e4, measured)).toBeLessThan(0.1);
    expect(board.usage().routers.filter(({ dropped }) => dropped > 0)).toEqual([]);
  },
);

it("takes a board's cycles for each DMA read of 4,000 bytes", async () => {
  const WRITES = 28_000;
  const { board, start, run, signal } = await testBoard();
  start(ORIGIN, [1], timedFile("PRiME-Manchester/dma_test", "47374ac", "dma_test3.aplx"));
  const core = () => board.usage().cores[0];
  const runUntil = (isDone) => {
    for (let rounds = 0; rounds < 100 && !isDone(); rounds++) run(100 * CYCLES_PER_MS);
    expect(isDone()).toBe(true);
  };
  runUntil(() => core().state === "SYNC0");
  signal(Signal.barrier0);
  runUntil(() => core().dmaTransfers > WRITES);
  const [before, cycles] = [core().dmaTransfers, 100 * CYCLES_PER_MS];
  run(cycles);
  expect(error("A DMA read", cycles / (core().dmaTransfers - before), 3120)).toBeLessThan(0.1);
});
