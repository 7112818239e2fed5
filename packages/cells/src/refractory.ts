import { overlay } from "./compose.ts";
import { term } from "./equations/expression.ts";
import { parseExpression } from "./equations/parse.ts";
import type { Assignment } from "./types.ts";
import { sourceOf, type Unit } from "./unit.ts";

const COUNTER = "refractory_left";

/** The membrane with the constant, state and reset that its `refractory` time implies. */
export function withRefractoryCounter(membrane: Unit): Unit {
  const { refractory, on_spike = [] } = membrane.component;
  if (refractory === undefined) return membrane;
  parseExpression(sourceOf(membrane, "refractory", refractory));
  const component = overlay(membrane.component, {
    // 1.1 / 0.1 is a little over 11 in doubles, which must not count as 12 steps.
    constants: { refractory_steps: `ceil((${refractory}) / dt - 1e-9)` },
    state: { [COUNTER]: 0 },
    formats: { refractory_steps: "integer", [COUNTER]: "integer" },
    units: { [COUNTER]: "steps" },
    on_spike: [...on_spike, `${COUNTER} = refractory_steps`],
  });
  return { ...membrane, component };
}

/** Makes the membrane's assignments, those from index `from`, leave `voltage` alone while the counter runs down. */
export function holdWhileRefractory(membrane: Unit, voltage: string, step: Assignment[], from: number): void {
  if (membrane.component.refractory === undefined) return;
  const { of, name, number, call } = term;
  const free = of("<=", name(COUNTER), number(0));
  for (let i = from; i < step.length; i++) {
    const { target, condition } = step[i];
    if (target === voltage) step[i] = { ...step[i], condition: condition ? of("&&", free, condition) : free };
  }
  const value = call("max", of("-", name(COUNTER), number(1)), number(0));
  step.push({
    target: COUNTER,
    value,
    equation: `${COUNTER} = max(${COUNTER} - 1, 0)`,
    rounding: membrane.rounding,
  });
}
