import { expect, test } from "vitest";
import { judgeBoard } from "./findings.ts";
import { count, rest } from "./trials.ts";

test("the float64 twin fires within the tolerance of doubles of the real board's GPe", async () => {
  const { GPe } = await count({ seed: 1, twin: true });
  expect(Math.abs(GPe / 8207 - 1)).toBeLessThan(0.04);
});

test("one channel opens with a burst, and takes 32 cores for 100 s of board time", async () => {
  const { rates, board } = await rest({ seed: 1 });
  expect(rates.GPe[0]).toBeGreaterThan(2 * rates.GPe[50]);
  const [cores, , seconds] = judgeBoard(board, board).checks ?? [];
  expect([cores, seconds]).toMatchObject([
    { measured: "32", passed: true },
    { measured: "100", passed: true },
  ]);
});
