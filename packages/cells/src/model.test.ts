import { InputError } from "@vspin/base";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FIXED_EXP } from "./equations/fixed-exp.ts";
import { cellType, synapseShape } from "./helpers.ts";
import { cellModel } from "./model.ts";

const model = (cell: unknown) => cellModel(cell, "net.yaml: cell_type");
const withMembrane = (own: object) => ({ membrane: { parameters: { tau_m: 20 }, state: { v: 0 }, ...own } });

function problem(cell: unknown): string {
  try {
    model(cell);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return "accepted";
}

describe("a model", () => {
  test("has PyNN's names and defaults, and can cross threads", () => {
    const cell = model("IF_cond_exp");
    expect(cell.parameters).toEqual({
      ...{ tau_m: 20, cm: 1, v_rest: -65, v_reset: -65, v_thresh: -50, tau_refrac: 0.1, i_offset: 0 },
      ...{ tau_syn_E: 5, tau_syn_I: 5, e_rev_E: 0, e_rev_I: -70 },
    });
    expect(cell).toMatchObject({ weightGain: 1024, recordable: { v: "mV", gsyn_exc: "uS", isyn_inh: "uS" } });
    expect(structuredClone(cell)).toEqual(cell);
  });

  test("is found under sPyNNaker's other spellings", () => {
    expect(model("IFCurDelta").name).toBe("IF_curr_delta");
  });

  test("gives each receptor its own shape, input type and names", () => {
    const slow = synapseShape({ state: { g: 0 }, onInput: ["g += weight"], value: "g", step: ["g *= 0.99"] });
    const cell = model(
      cellType({
        receptors: {
          ampa: { kind: "excitatory" },
          gaba: { kind: "inhibitory", synapseShape: slow, inputType: "conductance" },
        },
        parameters: { tau_syn_ampa: 2 },
      }),
    );
    expect(cell).toMatchObject({
      receptors: ["ampa", "gaba"],
      parameters: { tau_syn_ampa: 2, e_rev_gaba: -70 },
    });
    expect(cell.stateNames).toEqual(["v", "refractory_left", "isyn_ampa", "g_gaba"]);
  });

  test("replaces a component's equations under both toolchains", () => {
    const { programs } = model({
      extends: "Izhikevich",
      membrane: { extends: "izhikevich", step: ["v += 1"] },
    });
    for (const { step } of Object.values(programs))
      expect(step.map(({ equation }) => equation)).toContain("v += 1");
  });
});

describe("a mistake", () => {
  test("is pointed at, with the nearest name", () => {
    expect(problem(withMembrane({ step: ["v = 1", "v = v - v / tau_n"] }))).toBe(
      [
        'net.yaml: cell_type.membrane.step[1]: unknown name "tau_n". Did you mean "tau_m"?',
        "    v = v - v / tau_n",
        "                ^",
      ].join("\n"),
    );
  });

  // "@" marks where the pointer must stand.
  test.each([
    ["v = v @^ 2", "Write a power as x ** 2"],
    ["v = 2 @v", "expected an operator"],
    ["v = (v + 1@", "unclosed ("],
    ["v = v *@", "expected expression after *"],
    ["v =@", "expected an expression"],
    ["@v + 1", "expected an assignment"],
    ["v = @exq(v)", 'Did you mean "exp"?'],
    ["v = @max(v)", "max takes 2 values, not 1"],
    ["v = @tau_m(v)", "tau_m is not a function"],
    ["v = @sin(v)", "only be used in constants"],
    ["v = v @& 1", 'unexpected "&"'],
    ["v = Math@.exp(v)", 'unexpected "."'],
    ["v = @'1'", "unexpected"],
    ["v = @constructor", 'unknown name "constructor"'],
    ["v = @__proto__", 'unknown name "__proto__"'],
    ["v = @1e999", "a finite number"],
    ["v = @weight", 'unknown name "weight"'],
    ["@V = v + 1", 'nothing reads it. Did you mean "v"?'],
    ["@tau_m = 1", "is a parameter"],
    ["@current = 1", "given by the cell"],
    ["@count += 1", 'unknown name "count"'],
    ["if (v > 0) @x = 1", "has no value where the condition is false"],
    ["d@v/dt = 1", 'put this under "derivatives"'],
  ])("in %s", (marked, message) => {
    const [line, , pointer] = problem(withMembrane({ step: [marked.replace("@", "")] })).split("\n");
    expect(line).toContain(message);
    expect(pointer.indexOf("^") - 4).toBe(marked.indexOf("@"));
  });

  test.each([
    ["IF_cur_exp", 'Did you mean "IF_curr_exp"?'],
    ["constructor", "unknown cell type"],
    [{ input_type: "conductence" }, 'cell_type.input_type: unknown input type "conductence". Did you mean'],
    [{ membrane: { steps: [] } }, 'membrane.steps: unknown field "steps". Did you mean "step"?'],
    [{ membrane: {} }, "declare the voltage v"],
    [JSON.parse('{"membrane": {"state": {"__proto__": 1}}}'), "cannot be a name"],
    [{ threshold: {} }, 'the field "spike" is missing'],
    [{ receptors: { gaba: {} } }, "say which kind"],
    [{ parameters: { tau_syn: 1 } }, 'Did you mean "tau_syn_E"?'],
    [withMembrane({ parameters: { v_thresh: 1 } }), "v_thresh is already declared"],
    [withMembrane({ parameters: { dt: 1 } }), "has a meaning of its own"],
    [withMembrane({ parameters: { "a b": 1 } }), "a name starts with a letter"],
    [withMembrane({ constants: { a: "b", b: 1 } }), "b has no value yet"],
    [withMembrane({ constants: { a: "v" } }), "v changes during the run"],
    [withMembrane({ refractory: "tau_r" }), 'membrane.refractory: unknown name "tau_r"'],
    [withMembrane({ tables: { t: { size: 5, entry: "i / tau_m" } } }), "may differ between neurons"],
    [withMembrane({ functions: { "f(x)": "g(x)", "g(x)": "f(x)" }, step: ["v = f(v)"] }), "f calls itself"],
    [withMembrane({ derivatives: ["dw/dt = 1"] }), 'unknown state variable "w"'],
    [withMembrane({ derivatives: ["dv/dt = 1", "dv/dt = 2"] }), "v has two equations"],
    [withMembrane({ step: ["x = 1"], on_spike: ["v = x"] }), "x has no value here"],
    [withMembrane({ formats: { vv: "u0.32" } }), 'formats.vv: unknown name "vv"'],
    [withMembrane({ method: "rk4" }), 'apply to "derivatives"'],
  ])("in %j", (cell, message) => {
    expect(problem(cell)).toContain(message);
  });
});

describe("an oversized cell is refused", () => {
  const doubling = Array.from({ length: 60 }, (_, i) => [`f${i + 1}(x)`, `f${i}(x) * f${i}(x)`]);
  const chain = `${"exp(".repeat(190)}v${")".repeat(190)}`;
  test.each([
    ["a long equation", { step: [`v = ${"v + ".repeat(1e6)}1`] }, "1000 characters"],
    ["deep signs", { step: [`v = ${"-".repeat(990)}1`] }, "nested too deeply"],
    [
      "functions that double",
      { functions: { "f0(x)": "x", ...Object.fromEntries(doubling) }, step: ["v = f60(v)"] },
      "20000 terms",
    ],
    [
      "sub-steps",
      { derivatives: [`dv/dt = ${"v * ".repeat(200)}v`], method: "rk4", substeps: 100 },
      "20000 terms",
    ],
    [
      "a derivative that grows",
      { derivatives: [`dv/dt = ${chain}`], method: "exponential_euler", substeps: 2 },
      "20000 terms",
    ],
    ["a table", { tables: { t: { size: 1e9, entry: "i" } } }, "at most 16384"],
    [
      "the work of filling tables",
      { tables: { t: { size: 16384, entry: `${"i + ".repeat(240)}i` } } },
      "too much work",
    ],
  ])("%s", (_, own, message) => {
    expect(problem(withMembrane(own))).toContain(message);
  });
});

test("any text is either a model or an InputError, and is never run", () => {
  const tokens =
    "v tau_m x 1 .5 1e3 + - * / ** ( ) [ ] , ? : = += == < && ! if dv/dt exp uniform before t f . ; this null $ ` globalThis.touched".split(
      " ",
    );
  const text = fc.oneof(
    fc.array(fc.constantFrom(...tokens, " "), { maxLength: 9 }).map((parts) => parts.join("")),
    fc.string({ unit: "binary", maxLength: 8 }),
  );
  const fields = [
    (x: string) => ({ step: [x] }),
    (x: string) => ({ step: [`v = ${x}`] }),
    (x: string) => ({ derivatives: [`dv/dt = ${x}`], method: "exponential_euler" }),
    (x: string) => ({ constants: { k: x } }),
    (x: string) => ({ functions: { [x]: x } }),
    (x: string) => ({ refractory: x }),
  ];
  const outcomes = fc
    .sample(fc.tuple(text, fc.constantFrom(...fields)), { seed: 3, numRuns: 1500 })
    .map(([x, field]) =>
      problem(withMembrane({ tables: { t: [0, 1] }, functions: { "f(x)": "x" }, ...field(x) })),
    );
  expect(outcomes).toContain("accepted");
  expect(problem(withMembrane({ step: ["v = (globalThis.touched = 1)"] }))).not.toBe("accepted");
  expect("touched" in globalThis).toBe(false);
});

test("the exponential's table has the board's entry for e^10", () => {
  expect(FIXED_EXP.whole[23]).toBe(94602950235157n);
});
