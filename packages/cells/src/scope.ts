import { countOf, InputError, unknownName } from "@vspin/base";
import { DOUBLE_FUNCTIONS } from "./equations/evaluate.ts";
import { type Expression, equationError, type Source, term, walk } from "./equations/expression.ts";

/** Something that a component declares or assigns. `name` is unique in the cell. */
export interface Named {
  kind: "parameter" | "constant" | "state" | "table" | "temporary";
  name: string;
}

/** What a name in an equation stands for. */
export type Meaning =
  | Named
  /** Given by the cell, and not to be assigned: `dt`, `sign`, `weight`, `current`. */
  | { kind: "given"; value: Expression; constant: boolean }
  | { kind: "function"; names: string[]; body: Expression; source: Source; scope: Scope };

/** The functions that a tick may call, with their operand counts. */
const TICK_FUNCTIONS = new Map(
  Object.entries({
    ...{ exp: 1, log: 1, sqrt: 1, abs: 1, min: 2, max: 2, floor: 1, ceil: 1 },
    ...{ uniform: 0, normal: 0, before: 1, truncated: 1 },
  }),
);

const MOST_TERMS = 20_000;
const DEEPEST = 600;

/** The names of a cell, or of one of its receptors or functions. */
export class Scope {
  private readonly meanings = new Map<string, Meaning>();
  private readonly outer?: Scope;

  constructor(outer?: Scope) {
    this.outer = outer;
  }

  /** Returns the scope, so that a new one can be filled in one expression. */
  define(name: string, meaning: Meaning): this {
    this.meanings.set(name, meaning);
    return this;
  }

  defines(name: string): boolean {
    return this.meanings.has(name);
  }

  find(name: string): Meaning | undefined {
    return this.meanings.get(name) ?? this.outer?.find(name);
  }

  names(wanted: (meaning: Meaning) => boolean): string[] {
    const own = [...this.meanings].filter(([, meaning]) => wanted(meaning)).map(([name]) => name);
    return [...own, ...(this.outer?.names(wanted) ?? [])];
  }
}

/** Where an expression stands, which decides what it may read. */
export interface Setting {
  source: Source;
  scope: Scope;
  /** Whether it is worked out once in doubles, or in every tick. */
  once: boolean;
  /** Why the thing with this unique name cannot be read here, if it cannot. */
  refusal(meaning: Named): string | undefined;
}

/** Checks expressions, gives names their unique form and attaches the bodies of functions. */
export class Resolver {
  private terms = 0;
  private applications = 0;
  private depth = 0;
  private readonly calling = new Set<Meaning>();

  /** Counts an expression that was derived from the user's against the limit on one cell's size. */
  spendOn(node: Expression, place: string): void {
    walk(node, () => this.spend(place));
  }

  private spend(place: string): void {
    if (++this.terms <= MOST_TERMS) return;
    const problem = `the cell has more than ${MOST_TERMS} terms once its functions and sub-steps are written out.`;
    throw new InputError(place, `${problem} Name values that it uses twice, or take fewer sub-steps.`);
  }

  resolve(node: Expression, setting: Setting): Expression {
    this.spend(setting.source.place);
    if (node.kind === "number") return node;
    if (node.kind === "name") return this.name(node.name, node.at, setting);
    if (++this.depth > DEEPEST) throw equationError(setting.source, node.at, "this is nested too deeply.");
    const operands = node.operands.map((operand) => this.resolve(operand, setting));
    const resolved =
      node.kind === "operator" ? { ...node, operands } : this.call({ ...node, operands }, setting);
    this.depth--;
    return resolved;
  }

  private name(name: string, at: number, setting: Setting): Expression {
    const fail = (problem: string) => equationError(setting.source, at, problem);
    const meaning = setting.scope.find(name);
    if (meaning === undefined)
      throw fail(
        unknownName(
          "name",
          name,
          setting.scope.names((m) => !isCallable(m)),
        ),
      );
    if (meaning.kind === "function" || meaning.kind === "table") {
      throw fail(`${name} is a ${meaning.kind}. Write ${name}(...).`);
    }
    if (meaning.kind === "given") {
      if (setting.once && !meaning.constant)
        throw fail(`${name} changes in every tick, so it cannot be used here.`);
      return meaning.value;
    }
    const refusal = setting.refusal(meaning);
    if (refusal !== undefined) throw fail(`${name} ${refusal}`);
    return term.name(meaning.name);
  }

  private call(
    node: Extract<Expression, { name: string; operands: Expression[] }>,
    setting: Setting,
  ): Expression {
    const fail = (problem: string) => equationError(setting.source, node.at, problem);
    const expect = (count: number) => {
      if (node.operands.length === count) return;
      throw fail(`${node.name} takes ${countOf(count, "value")}, not ${node.operands.length}.`);
    };
    const meaning = setting.scope.find(node.name);
    if (meaning?.kind === "table") {
      expect(1);
      const refusal = setting.refusal(meaning);
      if (refusal !== undefined) throw fail(`${node.name} ${refusal}`);
      return { ...node, name: meaning.name };
    }
    if (node.kind === "index") {
      throw fail(
        unknownName(
          "table",
          node.name,
          setting.scope.names((m) => m.kind === "table"),
        ),
      );
    }
    if (meaning?.kind === "function") {
      expect(meaning.names.length);
      if (this.calling.has(meaning)) throw fail(`${node.name} calls itself, which a function cannot do.`);
      return this.apply(node.name, meaning, node.operands, setting);
    }
    const count = setting.once ? DOUBLE_FUNCTIONS.get(node.name)?.length : TICK_FUNCTIONS.get(node.name);
    if (count === undefined) throw fail(whyNotCallable(node.name, setting));
    expect(count);
    const [operand] = node.operands;
    if (node.name === "truncated" && operand.kind !== "number") throw fail("truncated takes a plain number.");
    if (node.name !== "before") return node;
    if (operand.kind === "name" && setting.scope.find(operand.name)?.kind === "state") {
      const earlier = { kind: "temporary", name: `sample.${operand.name}` } as const;
      if (setting.refusal(earlier) === undefined) return term.name(earlier.name);
    }
    throw fail("before takes a state variable, and cannot be used in on_input or on_spike.");
  }

  private apply(
    name: string,
    called: Meaning & { kind: "function" },
    operands: Expression[],
    setting: Setting,
  ) {
    const serial = ++this.applications;
    const names = called.names.map((operand) => `${name}.${serial}.${operand}`);
    const scope = new Scope(called.scope);
    called.names.forEach((operand, i) => {
      scope.define(operand, { kind: "given", value: term.name(names[i]), constant: true });
    });
    this.calling.add(called);
    const body = this.resolve(called.body, { ...setting, source: called.source, scope });
    this.calling.delete(called);
    return { kind: "apply", name, names, operands, body, at: 0 } satisfies Expression;
  }
}

/** Whether the language itself has a function of this name. */
export function isReservedFunction(name: string): boolean {
  return TICK_FUNCTIONS.has(name) || DOUBLE_FUNCTIONS.has(name);
}

function isCallable(meaning: Meaning): boolean {
  return meaning.kind === "function" || meaning.kind === "table";
}

function whyNotCallable(name: string, { scope, once }: Setting): string {
  if (scope.find(name) !== undefined)
    return `${name} is not a function. For a product, write ${name} * (...).`;
  if (isReservedFunction(name)) {
    return once
      ? `${name} can only be used in a tick's equations. To vary neurons, give a parameter a distribution.`
      : `${name} can only be used in constants, tables and first values. Put this into a table or a constant.`;
  }
  const known = [...(once ? DOUBLE_FUNCTIONS : TICK_FUNCTIONS).keys(), ...scope.names(isCallable)];
  return unknownName("function", name, known);
}
