import { expect, it } from "vitest";
import { TickAccount } from "./ticks.ts";

it("tells the turns of a loop that watches a timer from the work between them", () => {
  const ticks = new TickAccount((time) => time);
  ticks.beat(1000, 1000, 1);
  const turns = [
    [30, 30, 30, 30],
    [100, 100, 100],
    [20, 45],
    [30, 30],
  ].flat();
  let now = 1100;
  ticks.countRead(now);
  for (const turn of turns) {
    now += turn;
    ticks.countRead(now);
  }
  ticks.beat(2000, 1000, 1);
  ticks.beat(3000, 1000, 1);
  const { cycles, polled } = ticks.report();
  expect([[...cycles], [...polled]]).toEqual([
    [1000, 1000],
    [6 * 30, 0],
  ]);
});
