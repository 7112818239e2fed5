import type { Check } from "../types.ts";

/** A check before it is put under an experiment. */
export type Claim = Omit<Check, "experiment">;

/** What a measurement must meet. NaN meets nothing. */
export interface Criterion {
  text: string;
  holds(value: number): boolean;
}

export function between(least: number, most: number): Criterion {
  return { text: `${brief(least)} to ${brief(most)}`, holds: (value) => value >= least && value <= most };
}

export function under(limit: number): Criterion {
  return { text: `under ${brief(limit)}`, holds: (value) => value < limit };
}

export function over(limit: number): Criterion {
  return { text: `over ${brief(limit)}`, holds: (value) => value > limit };
}

export function exactly(wanted: number): Criterion {
  return { text: String(wanted), holds: (value) => value === wanted };
}

/** Within `margin` of `wanted`, either way. Both are decimals, so a rounding error at the edge is let through. */
export function within(wanted: number, margin: number): Criterion {
  return { text: `${wanted} ± ${margin}`, holds: (value) => Math.abs(value - wanted) <= margin + 1e-9 };
}

/** Within `share` of `wanted`, either way. */
export function near(wanted: number, share: number): Criterion {
  const holds = (value: number) => Math.abs(value - wanted) <= share * Math.abs(wanted);
  return { text: `${wanted} ± ${brief(share * 100)}%`, holds };
}

/** Holds if there are measurements, and every one of them meets the criterion. */
export function judge(claim: string, criterion: Criterion, measured: number | number[]): Claim {
  const values = [measured].flat();
  const passed = values.length > 0 && values.every(criterion.holds);
  return { claim, expected: criterion.text, measured: spanOf(values), passed };
}

/** Holds if at least `least` of the outcomes are true; by default all. */
export function tally(claim: string, outcomes: boolean[], least = outcomes.length): Claim {
  const [count, all] = [outcomes.filter(Boolean).length, outcomes.length];
  const expected = least === all || least === 0 ? `${least} of ${all}` : `at least ${least} of ${all}`;
  return { claim, expected, measured: `${count} of ${all}`, passed: all > 0 && count >= least };
}

/** Shown, but not judged. */
export function unjudged(reason: string, claim: Pick<Claim, "claim" | "expected" | "measured">): Claim {
  return { ...claim, passed: null, reason };
}

/** Judged like any other, but known not to reproduce. Its failure is reported, and does not fail the study. */
export function knownToFail(reason: string, claim: Claim): Claim {
  return claim.passed ? claim : { ...claim, reason };
}

export function experiment(name: string, claims: Claim[]): Check[] {
  return claims.map((claim) => ({ experiment: name, ...claim }));
}

/** Three significant figures, or the whole number where that has more. */
export function brief(value: number): string {
  if (Math.abs(value) >= 100) return String(Math.round(value));
  return value !== 0 && Math.abs(value) < 1e-4
    ? value.toExponential(1)
    : String(Number(value.toPrecision(3)));
}

/** The least and the greatest of some values. */
export function spanOf(values: number[]): string {
  if (values.length === 0) return "none";
  const [least, most] = [brief(Math.min(...values)), brief(Math.max(...values))];
  return least === most ? least : `${least} to ${most}`;
}
