import { bootMachine } from "@vspin/machine";
import { describe, expect, it, vi } from "vitest";
import { Core } from "../chip/core.ts";
import {
  add,
  addShifted,
  aplxOf,
  assemble,
  branch,
  ldr,
  poke,
  RETURN_FROM_INTERRUPT,
  set,
  setControl,
  str,
  subs,
  testBit,
  WAIT,
} from "../cpu/assembler.fixture.ts";
import { Board } from "./board.ts";
import { ORIGIN, testBoard, toCores } from "./host.fixture.ts";

const [COMMS, TIMER, VIC, DMA, SDRAM] = [0x10000000, 0x21000000, 0x1f000000, 0x40000000, 0x60000000];
const PERIOD = 50_000;
const [EAST, NORTH, WEST, SOUTH] = [1, 4, 8, 32];
const RING = [
  { x: 0, y: 0, link: EAST },
  { x: 1, y: 0, link: NORTH },
  { x: 1, y: 1, link: WEST },
  { x: 0, y: 1, link: SOUTH },
];

/**
 * In each of its first ticks a core sends a burst of packets, whose key is its chip and its number. It counts what it
 * receives, hashes the keys in their order, and leaves both in SDRAM; every packet also starts a DMA read.
 */
function talker({ ticks, burst, listens = true, delay = PERIOD }) {
  return aplxOf(
    assemble(
      [branch("start"), 0, 0, 0, 0, 0, branch("tick")],
      [ldr(9, 8, 0x14), addShifted(10, 9, 10, 1), add(11, 11, 1), str(10, 5, 0), str(11, 5, 4)],
      [ldr(9, 12, 0x14), testBit(9, 2), branch("busy", "mi"), set(9, 64 | (3 << 21)), str(9, 12, 0xc)],
      ["busy", RETURN_FROM_INTERRUPT],
      [
        "tick",
        set(0, TIMER),
        str(0, 0, 0xc),
        subs(6, 6, 0),
        branch("done", "eq"),
        subs(6, 6, 1),
        set(2, burst),
      ],
      [
        "send",
        ldr(0, 3, 0),
        testBit(0, 30),
        branch("send", "mi"),
        str(4, 3, 8),
        subs(2, 2, 1),
        branch("send", "ne"),
      ],
      ["done", RETURN_FROM_INTERRUPT],
      ["start", setControl(0xd1), set(8, COMMS), set(12, DMA), ldr(2, 12, 0x14), setControl(0xd3)],
      [set(4, 0), addShifted(4, 4, 2, -24), set(5, SDRAM), addShifted(5, 5, 4, 3)],
      [set(0, 0xf5007f00), ldr(0, 0, 0), addShifted(4, 4, 0, 16), set(3, COMMS), set(6, ticks)],
      [poke(DMA + 4, SDRAM), poke(DMA + 8, 0x400000)],
      [poke(VIC + 0xc, 1 << 24), poke(VIC + 0x10, (listens ? 1 << 24 : 0) | 16)],
      [
        poke(TIMER, delay),
        poke(TIMER + 0x18, PERIOD),
        poke(TIMER + 8, 0xe2),
        setControl(0x13),
        "sleep",
        WAIT,
        branch("sleep"),
      ],
    ),
  );
}

/** Four cores on each of four chips talk to each other and to those of the next chip; a fifth only listens. */
async function ring(options, burst = 20) {
  const host = await testBoard({ machine: bootMachine({}), ...options });
  const everyone = toCores([1, 2, 3, 4, 5]);
  for (const chip of RING) {
    host.route(chip, [
      [(chip.x << 24) | (chip.y << 16), 0xffff0000, everyone | chip.link],
      [0, 0, everyone],
    ]);
    host.start(chip, [5], talker({ ticks: 0, burst }));
  }
  // None talks before all are loaded, and the chips take turns: all at once would deadlock the ring, as on a board.
  const opening = host.board.now + 20 * PERIOD;
  for (const [index, chip] of RING.entries()) {
    const delay = opening + (index * PERIOD) / RING.length - host.board.now;
    host.start(chip, [1, 2, 3, 4], talker({ ticks: 12, burst, delay }));
  }
  host.run(60 * PERIOD);
  return { ...host.board.usage(), memory: RING.map((chip) => host.read(chip, SDRAM, 64).toString("hex")) };
}

describe("a board of talking cores", () => {
  let usual: unknown;
  const asUsual = async () => (usual ??= await ring({}));

  it("delivers every packet to the cores that its routes name", async () => {
    const { cores, routers } = await asUsual();
    expect(cores.map(({ packetsSent }) => packetsSent)).toEqual(RING.flatMap(() => [240, 240, 240, 240, 0]));
    // A listener hears four cores on each of two chips.
    expect(cores.filter(({ p }) => p === 5).map(({ packetsReceived }) => packetsReceived)).toEqual([
      1920, 1920, 1920, 1920,
    ]);
    expect(routers[0]).toMatchObject({ packets: 1920, dropped: 0, linkPackets: [960, 0, 0, 0, 0, 0] });
  });

  it.each([{ threads: 2 }, { threads: 5 }, { translates: false }, { skipsIdleLoops: false }])(
    "gives the same cycles in each tick, and the same order of packets, with %o",
    async (options) => {
      expect(await ring(options)).toEqual(await asUsual());
    },
  );

  it("counts the same when a debugger stops a core again and again, and with a profiler", async () => {
    let stops = 0;
    const gdb = { core: { x: 1, y: 0, p: 2 }, port: 0, isDebugged: () => true, onListening() {} };
    const { runTo } = Board.prototype;
    const spy = vi.spyOn(Board.prototype, "runTo").mockImplementation(function (time) {
      if (stops === 0) this.target.stopAtStart();
      // The start of each interrupt handler, and a few steps from there.
      this.target.breakpoints.add(0x18).add(0x1c);
      for (runTo.call(this, time); this.isStopped; runTo.call(this, time))
        this.target.resume(++stops % 4 !== 0);
    });
    const stopped = await ring({ gdb, profiles: true, threads: 2 }).finally(() => spy.mockRestore());
    expect(stops).toBeGreaterThan(1000);
    expect(stopped).toEqual(await asUsual());
  });

  it("does not run the ticks in which nothing can change, and still counts them", async () => {
    const advance = vi.spyOn(Core.prototype, "advance");
    const { board, start, run } = await testBoard();
    start(ORIGIN, [1], talker({ ticks: 0, burst: 1 }));
    run(1000 * PERIOD);
    expect(advance.mock.calls.length).toBeLessThan(20);
    expect(board.usage().cores[0].ticks.count).toBeGreaterThanOrEqual(998);
    advance.mockRestore();
  });

  it("delivers the same packets with half the window", async () => {
    const counts = ({ cores, routers }) => [
      routers,
      cores.map((core) => [core.packetsSent, core.packetsReceived]),
    ];
    expect(counts(await ring({ figures: { window: 500 } }))).toEqual(counts(await asUsual()));
  });

  it("drops and counts the packets for a core that does not read them", async () => {
    const { board, route, start, run, word } = await testBoard();
    route(ORIGIN, [[0, 0, toCores([2])]]);
    start(ORIGIN, [2], talker({ ticks: 0, burst: 1, listens: false }));
    start(ORIGIN, [1], talker({ ticks: 100, burst: 1 }));
    run(110 * PERIOD);
    const dropped = 100 - board.timing.coreBuffer;
    expect(board.usage().routers[0]).toMatchObject({ packets: 100, dropped });
    const counter = (index) => word(ORIGIN, 0xe1000300 + 4 * index);
    expect([counter(0), counter(8)]).toEqual([100 - dropped, dropped]);
  });

  it("holds senders back to a link's rate, and drops nothing", async () => {
    const { board, route, start, run } = await testBoard();
    const next = { x: 1, y: 0 };
    route(ORIGIN, [[0, 0, EAST]]);
    route(
      next,
      [1, 2, 3, 4].map((core) => [core, -1, toCores([core])]),
    );
    start(next, [1, 2, 3, 4], talker({ ticks: 0, burst: 1 }));
    start(ORIGIN, [1, 2, 3, 4], talker({ ticks: 1, burst: 1e6 }));
    const carried = () => board.usage().routers[0].linkPackets[0];
    run(2 * PERIOD);
    const before = carried();
    run(200_000);
    expect((carried() - before) / (200_000 / board.timing.linkPacket)).toBeCloseTo(1, 2);
    expect(board.usage().routers.map(({ dropped }) => dropped)).toEqual([0, 0, 0, 0]);
  });

  it("sends a packet without an entry straight on, and drops it where no link leads on", async () => {
    const { board, route, start, run } = await testBoard({ machine: bootMachine({}) });
    route(ORIGIN, [[0, 0, EAST]]);
    start(ORIGIN, [1], talker({ ticks: 3, burst: 1 }));
    run(5 * PERIOD);
    const passed = board.usage().routers.filter(({ packets }) => packets > 0);
    expect(passed.map(({ x, y, dropped }) => [x, y, dropped])).toEqual(
      [0, 1, 2, 3, 4].map((x) => [x, 0, x === 4 ? 3 : 0]),
    );
  });
});
