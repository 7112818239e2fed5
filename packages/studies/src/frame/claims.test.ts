import { expect, test } from "vitest";
import { between, brief, judge, knownToFail, near, over, tally, under, unjudged, within } from "./claims.ts";

test("a claim holds only if every measurement meets it", () => {
  expect(judge("rate", between(1, 2), [1, 1.5, 2])).toEqual({
    claim: "rate",
    expected: "1 to 2",
    measured: "1 to 2",
    passed: true,
  });
  expect(judge("rate", between(1, 2), [1.5, 2.001]).passed).toBe(false);
});

test.each([between(0, 1), under(1), over(0), near(1, 0.1), within(1, 0.1)])(
  "nothing measured never meets $text",
  (criterion) => {
    expect([judge("", criterion, Number.NaN).passed, judge("", criterion, []).passed]).toEqual([
      false,
      false,
    ]);
  },
);

test("a tally needs its least number, and something to count", () => {
  expect(tally("", [true, false, true], 2)).toMatchObject({
    expected: "at least 2 of 3",
    measured: "2 of 3",
    passed: true,
  });
  expect([tally("", [true, false]).passed, tally("", []).passed]).toEqual([false, false]);
});

test("a claim that is only shown has a reason and no verdict", () => {
  expect(unjudged("Why.", judge("", under(1), 2))).toMatchObject({
    passed: null,
    reason: "Why.",
    measured: "2",
  });
});

test("a known failure is still judged, and keeps its reason only while it fails", () => {
  expect(knownToFail("Why.", judge("", under(1), 2))).toMatchObject({ passed: false, reason: "Why." });
  expect(knownToFail("Why.", judge("", under(1), 0))).toEqual(judge("", under(1), 0));
});

test("figures are brief", () => {
  expect([8207.4, 12.84, 0.00123456, 1e-7, 0].map(brief)).toEqual(["8207", "12.8", "0.00123", "1.0e-7", "0"]);
});
