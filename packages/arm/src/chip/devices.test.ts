import { describe, expect, it } from "vitest";
import { FIQ_BIT, IRQ_BIT } from "../cpu/isa/fields.ts";
import { BUS_ERROR } from "../cpu/types.ts";
import { readTiming } from "../host/figures.ts";
import { Line } from "./device.ts";
import { Dma, SYSTEM_ERROR } from "./dma.ts";
import { SdramPort } from "./sdram-port.ts";
import { SystemBus } from "./system-bus.ts";
import { SAFETY_CODE, SystemController } from "./system-controller.ts";
import { Timer } from "./timer.ts";
import { NEVER } from "./timing.ts";
import { Vic } from "./vic.ts";

const timing = readTiming();

describe("a timer", () => {
  const started = (load, control) => {
    const timer = new Timer();
    timer.write(0, load, 0);
    timer.write(8, control, 0);
    return timer;
  };

  it("counts down, interrupts at zero and starts again", () => {
    const timer = started(1000, 0xe2);
    expect([timer.read(4, 300), timer.read(0x14, 999), timer.read(0x14, 1000)]).toEqual([700, 0, 1]);
    timer.write(0xc, 0, 1200);
    expect([timer.read(4, 1200), timer.isInterrupting, timer.zeroAt]).toEqual([800, false, 2000]);
  });

  it("divides its clock, and stops after one shot", () => {
    const timer = started(10, 0xa7);
    expect([timer.read(4, 32), timer.read(4, 500), timer.zeroAt]).toEqual([8, 0, NEVER]);
  });

  it("wraps when it runs free", () => {
    expect(started(5, 0x82).read(4, 7) >>> 0).toBe(2 ** 32 - 2);
  });

  it("takes a background load only at its next zero", () => {
    const timer = started(1000, 0xe2);
    timer.write(0x18, 50, 100);
    expect([timer.read(4, 200), timer.read(4, 1010)]).toEqual([800, 40]);
  });
});

describe("the interrupt controller", () => {
  function wired() {
    const vic = new Vic();
    for (const [slot, source] of [12, 4].entries()) {
      vic.write(0x100 + 4 * slot, 0x1000 + source);
      vic.write(0x200 + 4 * slot, 0x20 | source);
    }
    vic.write(0x0c, Line.multicast);
    vic.write(0x10, Line.timer1 | Line.dmaDone | Line.multicast);
    return vic;
  }

  it("lets only an earlier slot interrupt a handler", () => {
    const vic = wired();
    vic.lines = Line.timer1;
    expect([vic.requests, vic.read(0x30), vic.requests]).toEqual([IRQ_BIT, 0x1004, 0]);
    vic.lines |= Line.dmaDone;
    expect([vic.requests, vic.read(0x30), vic.requests]).toEqual([IRQ_BIT, 0x100c, 0]);
    vic.lines = Line.timer1;
    vic.write(0x30, 0);
    expect(vic.requests).toBe(0);
    vic.write(0x30, 0);
    expect(vic.requests).toBe(IRQ_BIT);
  });

  it("passes on enabled sources only, from software too", () => {
    const vic = wired();
    vic.lines = Line.timer2;
    expect(vic.requests).toBe(0);
    vic.write(0x18, Line.multicast);
    expect(vic.requests).toBe(FIQ_BIT);
  });
});

describe("DMA", () => {
  const BURSTS_OF_32 = (4 << 21) | (1 << 24);
  function reading(port, words, copy = () => 0) {
    const dma = new Dma(1, port, copy);
    dma.write(0x18, 0xffffff, 0);
    dma.write(0x0c, BURSTS_OF_32 | (4 * words), 0);
    return dma;
  }

  it("takes its set-up time and then a time for each word", () => {
    expect(reading(new SdramPort(timing), 1024).due).toBe(timing.dmaSetup + 1024 * timing.dmaWord);
  });

  it("shares the SDRAM's bandwidth among the cores of a chip", () => {
    const port = new SdramPort(timing);
    const ends = Array.from({ length: 16 }, () => reading(port, 1024).due);
    expect(Math.max(...ends) / (16 * 1024 * timing.sdramWord)).toBeCloseTo(1, 0.7);
  });

  it("holds one transfer back, refuses a third, and tells of each end", () => {
    const dma = reading(new SdramPort(timing), 10);
    dma.write(0x0c, 40, 1);
    expect(dma.refuses(0x0c)).toBe(true);
    dma.finish();
    dma.finish();
    const lines = [0, 1, 2].map(() => [dma.lines, dma.write(0x10, 8, 0)][0]);
    expect(lines).toEqual([Line.dmaDone, Line.dmaDone, 0]);
  });

  it("stops at a bus error", () => {
    const dma = reading(new SdramPort(timing), 10, () => SYSTEM_ERROR);
    dma.write(0x0c, 40, 1);
    dma.finish();
    expect([dma.lines, dma.due]).toEqual([Line.dmaError, NEVER]);
  });
});

describe("the system controller", () => {
  const made = () => new SystemController(0x3ffff, 0, { interruptsChanged() {}, sleepingCores: () => 0 });

  it("gives a lock to one core, and frees it when that core is reset", () => {
    const controller = made();
    controller.accessor = 3;
    expect([controller.read(0x108), controller.read(0x108)]).toEqual([0, 1 << 31]);
    controller.release(3);
    expect(controller.read(0x108)).toBe(0);
  });

  it("interrupts cores only with the safety code", () => {
    const controller = made();
    controller.write(8, 2, 0);
    controller.write(8, SAFETY_CODE | 4, 0);
    expect(controller.interrupts).toBe(4);
  });
});

describe("the system bus", () => {
  it("has each memory at two addresses, and nothing between them", () => {
    const bus = new SystemBus(undefined, undefined);
    bus.write(0x60000004, 4, 0x11223344);
    bus.write(0xe5000002 | 0, 2, 0xabcd);
    expect([bus.read(0x70000005, 1), bus.read(0xf5000000 | 0, 4) >>> 0]).toEqual([0x33, 0xabcd0000]);
    expect([bus.read(0x50000000, 4), bus.write(0x80000000 | 0, 4, 1)]).toEqual([BUS_ERROR, false]);
  });
});
