import { expect, test } from "vitest";
import type { Findings } from "../types.ts";
import { countSpikes } from "./counts.ts";
import { judgeDopamine, judgeSelection } from "./findings.ts";
import type { Selection } from "./trials.ts";

const failed = ({ checks = [] }: Partial<Findings>) =>
  checks.filter(({ passed }) => passed === false).map(({ claim }) => claim);

function trial(last: number[]): Selection {
  return {
    windows: [[28, 28, 28], [14, 29, 29], last],
    perSecond: last.map((rate) => Float64Array.of(rate)),
  } as Selection;
}

test("one trial in which the weaker input wins fails the selection", () => {
  expect(failed(judgeSelection([trial([15, 7, 30]), trial([14, 5, 29])]))).toEqual([]);
  expect(failed(judgeSelection([trial([15, 7, 30]), trial([11.2, 11.8, 29])]))).toEqual([
    "The largest input wins",
  ]);
});

test("an action that is released without dopamine fails", () => {
  const released = [trial([15, 7, 30])];
  expect(failed(judgeDopamine([trial([32, 28, 42])], released, released))).toEqual([]);
  expect(failed(judgeDopamine(released, released, released))).toEqual([
    "Without dopamine no action is released",
  ]);
});

test("counts that suit doubles fail as fixed point, and the bootstrap is never judged", () => {
  const doubles = [0, 1, 2].map((i) => ({
    D1: 3239 + i,
    D2: i,
    FSI: i,
    STN: 1105 + i,
    GPe: 8390 + i,
    SNr: 3587 + i,
  }));
  const { checks } = countSpikes(doubles, doubles, 1);
  expect(failed({ checks })).toEqual(["GPe spikes", "SNr spikes"]);
  expect(checks.filter(({ passed }) => passed === null)).toHaveLength(6);
});
