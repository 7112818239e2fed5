import fc from "fast-check";
import { stdp } from "./learner.fixture.ts";

const OPERATORS = ["+", "-", "*", "/", "**", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];

function expression(names: string[], timing: boolean): fc.Arbitrary<string> {
  const leaves = [
    ...names,
    ...names,
    "0",
    "1",
    "0.3",
    "2.5",
    "17",
    "k",
    ...(timing ? ["uniform()", "random_ticks(9)"] : []),
  ];
  const calls = ["exp(#)", "log(#)", "sqrt(#)", "abs(#)", "floor(#)", "(-(#))", "(!(#))"];
  if (timing) calls.push("decay(#, 20)", "decay(#, 30, 4)", "decay(1000 * #, 9000)");
  const nested = (depth: number): fc.Arbitrary<string> => {
    if (depth === 0) return fc.constantFrom(...leaves);
    const inner = nested(depth - 1);
    return fc.oneof(
      inner,
      fc.tuple(fc.constantFrom(...calls), inner).map(([call, x]) => call.replace("#", x)),
      fc.tuple(inner, fc.constantFrom("+", "-", "*"), inner).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(inner, fc.constantFrom(...OPERATORS), inner).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(fc.constantFrom("min", "max"), inner, inner).map(([name, x, y]) => `${name}(${x}, ${y})`),
      fc.tuple(inner, inner, inner).map(([test, x, y]) => `(${test} ? ${x} : ${y})`),
    );
  };
  return nested(2);
}

/** Statements that begin with the temporary `t`, which the second reads. `#` in a form stands for an expression. */
function statements(forms: string[], reads: string[], timing = true): fc.Arbitrary<string[]> {
  const value = expression([...reads, "t"], timing);
  const guard = fc.oneof(
    fc.constantFrom("", "", "if (t) "),
    value.map((test) => `if (${test}) `),
  );
  const statement = fc
    .tuple(guard, fc.constantFrom(...forms, "t = #"), value, value)
    .map(([head, form, x, y]) => head + form.replace("#", x).replace("#", y));
  return fc
    .tuple(expression(reads, timing), fc.array(statement, { maxLength: 4 }))
    .map(([first, rest]) => [`t = ${first}`, ...rest, forms[0].replace("#", "t")]);
}

const AT_SYNAPSE = ["w", "tick", "delay", "since_pre", "a", "n", "e", "c"];
const apply = statements(
  ["potentiate(#)", "depress(#)", "depress(#, #)", "e = #", "c = #"],
  [...AT_SYNAPSE, "since_post", "b"],
);
const change = (reads: string[]) =>
  statements(["w += 0.01 * #", "w = #", "sum += #"], ["w", "sum", ...reads], false);

/** A synapse in file form that may use every part of the rules' language, and need make no sense. */
export const randomRule = fc
  .record({
    updates: fc.tuple(
      statements(["a += #", "a = #", "n = #"], ["tick", "since_pre", "a", "n"]),
      statements(["b += #", "b = #"], ["tick", "since_post", "b"]),
    ),
    applies: fc.tuple(apply, apply),
    deliver: fc.option(expression(AT_SYNAPSE, true), { nil: undefined, freq: 2 }),
    precision: fc.constantFrom(11, 11, 20),
    weights: fc.record({ potentiate: change(["x", "x3"]), depress: change(["x", "x3"]), finish: change([]) }),
  })
  .map(({ updates, applies, weights, ...rest }) => {
    const timing = {
      parameters: { k: 0.7 },
      pre: { traces: { a: 0.25 }, counts: { n: 2 }, update: updates[0], apply: applies[0] },
      post: { traces: { b: "k" }, update: updates[1], apply: applies[1] },
      synapse: { traces: { e: 0 }, counts: { c: 1 } },
      ...rest,
    };
    return stdp({ type: timing }, { type: { parameters: { w_max: 2 }, sums: ["sum"], ...weights } });
  });
