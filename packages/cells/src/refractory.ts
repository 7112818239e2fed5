import { overlay } from "./compose.ts";
import { term } from "./equations/expression.ts";

import type { Assignment, Variant } from "./types.ts";
import type { Unit } from "./unit.ts";

export const REFRACTORY_STEPS = "refractory_steps";
const COUNTER = "refractory_left";

/** The membrane with the constant, state and reset that its `refractory` time implies. */
export function withRefractoryCounter(membrane: Unit, variant: Variant): Unit {
  const { refractory, on_spike = [] } = membrane.component;
  if (refractory === undefined) return membrane;

  const component = overlay(membrane.component, {
    // 1.1 / 0.1 is a little over 11 in doubles, which must not count as 12 steps.
    constants: { [REFRACTORY_STEPS]: `ceil((${refractory}) / dt - 1e-9)` },
    state: { [COUNTER]: 0 },
    formats: { [REFRACTORY_STEPS]: "integer", [COUNTER]: "integer" },
    units: { [COUNTER]: "steps" },
    on_spike: [...on_spike, `${COUNTER} = ${REFRACTORY_STEPS}`],
  });
  if (variant !== "core") return { ...membrane, component };
  const constants = {
    ...membrane.onCore.constants,
    [REFRACTORY_STEPS]: `ceil(board_div(${refractory}, dt))`,
  };
  return { ...membrane, component, onCore: { ...membrane.onCore, constants } };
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
