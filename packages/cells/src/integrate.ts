import type { Component } from "./definition.ts";
import { differentiate } from "./equations/differentiate.ts";
import { type Expression, term } from "./equations/expression.ts";
import type { Assignment } from "./types.ts";

/** A system of differential equations, with the length of one step. */
export interface System {
  /** The intermediate values that the rates read, worked out again at every stage. */
  helpers: Assignment[];
  /** Each gives the rate of change of its target. */
  rates: Assignment[];
  step: Expression;
}

const { of, name, number } = term;

/** One step of the system, as plain assignments. */
export function integrate(system: System, method: NonNullable<Component["method"]>): Assignment[] {
  const { helpers, rates, step } = system;
  const k = (stage: number, x: string) => name(`${x}.k${stage}`);
  const start = rates.map((rate) => ({ ...rate, target: `${rate.target}.start`, value: name(rate.target) }));
  const stage = (n: number) => [
    ...helpers,
    ...rates.map((rate) => ({ ...rate, target: `${rate.target}.k${n}` })),
  ];
  const move = (change: (x: string) => Expression) =>
    rates.map((rate) => ({ ...rate, value: of("+", name(`${rate.target}.start`), change(rate.target)) }));
  const whole = (n: number) => move((x) => of("*", step, k(n, x)));
  // Halving the product, not the step, keeps the bits that a short step has in fixed point.
  const half = (n: number) => move((x) => of("/", of("*", step, k(n, x)), number(2)));

  switch (method) {
    case "euler":
      return [...start, ...stage(1), ...whole(1)];
    case "midpoint":
      return [...start, ...stage(1), ...half(1), ...stage(2), ...whole(2)];
    case "rk4": {
      const sum = (x: string) => term.sum([k(1, x), of("*", number(2), of("+", k(2, x), k(3, x))), k(4, x)]);
      const last = move((x) => of("/", of("*", step, sum(x)), number(6)));
      return [
        ...start,
        ...stage(1),
        ...half(1),
        ...stage(2),
        ...half(2),
        ...stage(3),
        ...whole(3),
        ...stage(4),
        ...last,
      ];
    }
    case "exponential_euler": {
      const last = move((x) => of("*", of("*", step, k(1, x)), relativeGrowth(name(`${x}.growth`))));
      return [...start, ...stage(1), ...rates.flatMap((rate) => growth(system, rate)), ...last];
    }
  }
}

/** Assigns `x.growth`: the step times the derivative of x's rate with respect to x. */
function growth({ helpers, step }: System, rate: Assignment): Assignment[] {
  const slopes = new Map([[rate.target, number(1)]]);
  const assignments: Assignment[] = [];
  for (const helper of helpers) {
    const value = differentiate(helper.value, slopes);
    if (value === undefined) continue;
    const target = `${helper.target}.by.${rate.target}`;
    assignments.push({ ...helper, target, value });
    slopes.set(helper.target, name(target));
  }
  const value = of("*", step, differentiate(rate.value, slopes) ?? number(0));
  return [...assignments, { ...rate, target: `${rate.target}.growth`, value }];
}

/** (e^z - 1) / z, from its series where the quotient would lose its digits. */
function relativeGrowth(z: Expression): Expression {
  const series = [9, 8, 7, 6, 5, 4, 3, 2].reduce(
    (rest, n) => of("+", number(1), of("*", of("*", z, rest), number(1 / n))),
    number(1),
  );
  const quotient = of("/", of("-", term.call("exp", z), number(1)), z);
  return of("?:", of("<", term.call("abs", z), number(0.25)), series, quotient);
}
