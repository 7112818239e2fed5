import { InputError, nearestName, unknownName } from "@vspin/base";
import type { Declarations } from "./declare.ts";
import { type Expression, equationError, type Source, term } from "./equations/expression.ts";
import { parseExpression, parseStatement, type Statement } from "./equations/parse.ts";
import { integrate } from "./integrate.ts";
import type { Resolver, Setting } from "./scope.ts";
import type { Assignment } from "./types.ts";
import { sourceOf, type Unit, uniqueName } from "./unit.ts";

/** Reads the equations of one pass over the neurons, in which an intermediate value lives until the end. */
export class Pass {
  readonly assignments: Assignment[] = [];
  private readonly assigned = new Set<string>();
  /** The intermediate values that nothing has read yet, and whose names resemble a state variable's. */
  private readonly suspects = new Map<string, InputError>();
  private readonly declarations: Declarations;
  private readonly resolver: Resolver;

  constructor(declarations: Declarations, resolver: Resolver) {
    this.declarations = declarations;
    this.resolver = resolver;
  }

  /** The assignments. A misspelt target would pass for an intermediate value, so an unused one is refused. */
  finish(): Assignment[] {
    const [mistake] = this.suspects.values();
    if (mistake !== undefined) throw mistake;
    return this.assignments;
  }

  /** Lets equations read a value that the pass starts with. */
  assume(name: string): void {
    this.assigned.add(name);
  }

  add(assignment: Assignment): void {
    this.assignments.push(assignment);
    this.assigned.add(assignment.target);
  }

  /** A component's one expression of this name, which it must have. */
  output(unit: Unit, field: "value" | "current" | "spike", target: string): Assignment {
    const text = unit.component[field];
    if (text === undefined)
      throw new InputError(unit.place, `the field "${field}" is missing. Add its expression.`);
    const source = sourceOf(unit, field, text);
    const value = this.resolve(unit, source, parseExpression(source));
    return { target, value, equation: `${field} = ${text}`, rounding: unit.rounding };
  }

  equations(unit: Unit, field: "on_input" | "step" | "on_spike"): void {
    for (const [source, statement] of statementsOf(unit, field)) {
      if (statement.derivative) throw equationError(source, statement.at, 'put this under "derivatives".');
      this.add(this.assignment(unit, source, statement));
    }
  }

  /** One tick of a component: its derivatives, then its steps. `inputs` are worked out again at every stage. */
  advance(unit: Unit, inputs: Assignment[] = []): void {
    const statements = statementsOf(unit, "derivatives");
    const { method, substeps } = unit.component;
    if (statements.length > 0) this.derivatives(unit, statements, inputs);
    else if (method !== undefined || substeps !== undefined) {
      throw new InputError(
        unit.place,
        '"method" and "substeps" apply to "derivatives". Add those, or remove these.',
      );
    }
    this.equations(unit, "step");
  }

  private derivatives(unit: Unit, statements: [Source, Statement][], inputs: Assignment[]): void {
    const helpers = [...inputs];
    const rates: Assignment[] = [];
    const inOrder = statements.toSorted(([, a], [, b]) => Number(a.derivative) - Number(b.derivative));
    for (const [source, statement] of inOrder) {
      checkDerivative(unit, source, statement);
      const assignment = this.assignment(unit, source, statement);
      if ([...helpers, ...rates].some(({ target }) => target === assignment.target)) {
        throw equationError(source, statement.at, `${statement.target} has two equations. Remove one.`);
      }
      this.assigned.add(assignment.target);
      (statement.derivative ? rates : helpers).push(assignment);
    }
    const { method = "euler", substeps = 1 } = unit.component;
    const step = term.of("/", term.name("dt"), term.number(substeps));
    const once = integrate({ helpers, rates, step: substeps === 1 ? term.name("dt") : step }, method);
    for (let i = 0; i < substeps; i++) {
      for (const assignment of once) {
        this.resolver.spendOn(assignment.value, `${unit.place}.derivatives`);
        this.add(assignment);
      }
    }
  }

  private assignment(unit: Unit, source: Source, statement: Statement): Assignment {
    const value = this.resolve(unit, source, statement.value);
    const condition = statement.condition && this.resolve(unit, source, statement.condition);
    const target = this.target(unit, source, statement);
    return { target, value, condition, equation: source.text, rounding: unit.rounding };
  }

  private target(unit: Unit, source: Source, { target, at, condition }: Statement): string {
    const meaning = unit.scope.find(target);
    if (meaning?.kind === "state") return meaning.name;
    const isOwn = meaning?.kind === "temporary" && meaning.name === uniqueName(unit, target);
    const isGiven =
      meaning?.kind === "given" || (meaning?.kind === "temporary" && /\.|^weight$/.test(meaning.name));
    if (meaning !== undefined && (isGiven || meaning.kind !== "temporary")) {
      const what = isGiven ? "given by the cell" : `a ${meaning.kind}`;
      throw equationError(source, at, `${target} is ${what}, so it cannot be assigned. Choose another name.`);
    }
    const name = isOwn ? meaning.name : this.declarations.declare(unit, target, "temporary", source.place);
    if (condition !== undefined && !this.assigned.has(name)) {
      throw equationError(
        source,
        at,
        `${target} has no value where the condition is false. Assign it first.`,
      );
    }
    const meant = nearestName(
      target,
      unit.scope.names(({ kind }) => kind === "state"),
    );
    if (!this.assigned.has(name) && meant?.[0].toLowerCase() === target[0].toLowerCase()) {
      const problem = `${target} is not state, and nothing reads it. Did you mean "${meant}"?`;
      this.suspects.set(name, equationError(source, at, problem));
    }
    return name;
  }

  private resolve(unit: Unit, source: Source, node: Expression): Expression {
    const refusal: Setting["refusal"] = ({ kind, name }) => {
      this.suspects.delete(name);
      const isUnset = kind === "temporary" && !this.assigned.has(name);
      return isUnset ? "has no value here. Assign it first, or declare it as state to keep it." : undefined;
    };
    return this.resolver.resolve(node, { source, scope: unit.scope, once: false, refusal });
  }
}

function statementsOf(
  unit: Unit,
  field: "on_input" | "step" | "on_spike" | "derivatives",
): [Source, Statement][] {
  return (unit.component[field] ?? []).map((text, i) => {
    const source = sourceOf(unit, `${field}[${i}]`, text);
    return [source, parseStatement(source)];
  });
}

function checkDerivative(unit: Unit, source: Source, { target, at, derivative, condition }: Statement): void {
  const isState = unit.scope.find(target)?.kind === "state";
  if (condition !== undefined) throw equationError(source, 0, 'among derivatives, write "x = test ? a : b".');
  if (derivative && !isState) {
    const known = unit.scope.names(({ kind }) => kind === "state");
    throw equationError(source, at, unknownName("state variable", target, known));
  }
  if (!derivative && isState) {
    throw equationError(source, at, `write d${target}/dt here, or move this equation to "step".`);
  }
}
