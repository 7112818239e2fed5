import { expect, test } from "vitest";
import { SpinBudget } from "./spin-budget.ts";

/** The share of 10 s that is spent spinning, and the sleeps, when each wait follows `workMs` of work. */
function play(workMs: number, waitMs: (round: number) => number) {
  const budget = new SpinBudget();
  let [now, spinning, sleeps] = [0, 0, 0];
  for (let round = 0; now < 10_000; round++) {
    now += workMs;
    const spun = Math.min(budget.spinMs(now), waitMs(round));
    budget.spun(spun);
    spinning += spun;
    if (spun < waitMs(round)) sleeps++;
    now += waitMs(round);
  }
  return { share: spinning / now, sleeps };
}

test("a thread stays awake through short waits, and through a long one now and then", () => {
  expect(play(0.1, () => 0.2).sleeps).toBe(0);
  expect(play(0.2, (round) => (round % 100 === 0 ? 8 : 0.05)).sleeps).toBe(0);
});

test("a thread whose partner has no CPU spins little of its time away", () => {
  expect(play(0.2, () => 3).share).toBeLessThan(0.15);
});
