import { InputError, nearestName, unknownName } from "@vspin/base";
import { DOUBLE_FUNCTIONS } from "../equations/evaluate.ts";
import { type Expression, equationError, type Source, walk } from "../equations/expression.ts";
import { parseExpression, parseStatement } from "../equations/parse.ts";
import type { RuleAction, RuleStatement } from "./types.ts";

/** The least and most operands of a function. */
type Arity = readonly [number, number];

const CONSTANT_FUNCTIONS = new Map<string, Arity>(
  [...DOUBLE_FUNCTIONS].map(([name, { length }]) => [name, [length, length]]),
);
const WEIGHT_FUNCTIONS = new Map<string, Arity>([
  ...["exp", "log", "sqrt", "abs", "floor"].map((name): [string, Arity] => [name, [1, 1]]),
  ["min", [2, 2]],
  ["max", [2, 2]],
]);
const TIMING_FUNCTIONS = new Map<string, Arity>([
  ...WEIGHT_FUNCTIONS,
  ["decay", [2, 3]],
  ["random_ticks", [1, 1]],
  ["uniform", [0, 0]],
]);
const ACTIONS: RuleAction[] = ["potentiate", "depress"];
const ACTION_ARITIES = new Map<string, Arity>(ACTIONS.map((action) => [action, [1, 2]]));
const RESERVED = ["dt", "tick", "delay", "since_pre", "since_post", "w", "x", "x3"];
/** A call that ends a statement, and the `if (...)` before it. */
const CALL_STATEMENT = /^(\s*if\s*\(.*?\)\s*|\s*)(?!if\b)[A-Za-z]\w*\s*\(/s;

/** What one list of statements may do. */
export interface Access {
  reads: string[];
  writes: string[];
  /** Whether it may call the weight rule. */
  acts?: boolean;
}

/** The names of one rule. Parses its equations and checks them against those names. */
export class RuleScope {
  private readonly functions: Map<string, Arity>;
  private readonly declared = new Set<string>();
  private readonly constants: string[] = ["dt"];
  /** Operands that size a table, and so must be above 0. */
  readonly tableSizes: { operand: Expression; source: Source }[] = [];

  constructor(kind: "timing" | "weight", parameters: string[], place: string) {
    this.functions = kind === "timing" ? TIMING_FUNCTIONS : WEIGHT_FUNCTIONS;
    for (const name of parameters) this.declareConstant(name, place);
  }

  declare(name: string, place: string): void {
    if (RESERVED.includes(name) || this.declared.has(name)) {
      throw new InputError(place, `the name "${name}" is taken. Choose another.`);
    }
    this.declared.add(name);
  }

  declareConstant(name: string, place: string): void {
    this.declare(name, place);
    this.constants.push(name);
  }

  checkConstantName(name: string, place: string): void {
    if (!this.constants.includes(name))
      throw new InputError(place, unknownName("name", name, this.constants));
  }

  /** An expression in parameters and constants alone. */
  formula(text: string | number, place: string): Expression {
    const source = { text: String(text), place };
    const value = parseExpression(source);
    this.check(value, source, [], CONSTANT_FUNCTIONS);
    return value;
  }

  expression(source: Source, reads: string[]): Expression {
    const value = parseExpression(source);
    this.check(value, source, reads, this.functions);
    return value;
  }

  /** Any other name that is assigned lasts to the end of the list, and must be used there. */
  statements(texts: string[] | undefined, place: string, access: Access): RuleStatement[] {
    const reads = [...access.reads, ...access.writes];
    const unused = new Map<string, InputError>();
    const statements = (texts ?? []).map((text, index) => {
      const source = { text, place: `${place}[${index}]` };
      const { at, statement } = parse(source);
      for (const part of expressionsOf(statement)) {
        this.check(part, source, reads, this.functions);
        walk(part, (node) => node.kind === "name" && unused.delete(node.name));
      }
      const fail = (problem: string) => equationError(source, at, problem);
      if ("action" in statement) {
        if (access.acts) return statement;
        throw fail(`${statement.action} belongs in the "apply" of a timing rule that has a weight rule.`);
      }
      const { target } = statement;
      if (access.writes.includes(target)) return statement;
      if (this.declared.has(target) || RESERVED.includes(target)) {
        throw fail(`"${target}" cannot be changed here. ${changeable(access.writes)}`);
      }
      if (reads.includes(target)) return statement;
      const hint = misspelt(target, access.writes);
      if (statement.condition)
        throw fail(`"${target}" is new, and has no value unless the condition holds.${hint}`);
      unused.set(target, fail(`"${target}" is set but never used.${hint}`));
      reads.push(target);
      return statement;
    });
    for (const error of unused.values()) throw error;
    return statements;
  }

  private check(root: Expression, source: Source, reads: string[], functions: Map<string, Arity>): void {
    const known = [...reads, ...this.constants];
    walk(root, (node) => {
      if (node.kind === "name" && !known.includes(node.name)) {
        const exists = this.declared.has(node.name) || RESERVED.includes(node.name);
        const problem = exists ? `"${node.name}" has no value here.` : unknownName("name", node.name, known);
        throw equationError(source, node.at, problem);
      }
      if (node.kind === "index") throw equationError(source, node.at, "a rule has no tables to index.");
      if (node.kind !== "call") return;
      checkCall(node, source, functions);
      if (node.name !== "decay" && node.name !== "random_ticks") return;
      for (const operand of node.operands.slice(node.name === "decay" ? 1 : 0)) {
        this.check(operand, source, [], CONSTANT_FUNCTIONS);
        this.tableSizes.push({ operand, source });
      }
    });
  }
}

/** The expressions that a statement reads. */
export function expressionsOf(statement: RuleStatement): Expression[] {
  const own = "action" in statement ? statement.operands : [statement.value];
  return statement.condition ? [statement.condition, ...own] : own;
}

function parse(source: Source): { at: number; statement: RuleStatement } {
  const assigns = /[^=!<>]=(?!=)/.test(source.text);
  const at = assigns ? undefined : CALL_STATEMENT.exec(source.text.slice(0, 1000))?.[1].length;
  if (at !== undefined) return { at, statement: parseAction(source, at) };
  const { derivative, at: targetAt, ...statement } = parseStatement(source);
  if (!derivative) return { at: targetAt, statement };
  throw equationError(
    source,
    targetAt,
    "a rule runs only at spikes. Write the change since the last, as with decay().",
  );
}

/** `if (condition) potentiate(x)`, with the call at `at`. Both halves read as calls, and keep their columns. */
function parseAction(source: Source, at: number): RuleStatement {
  const call = parseExpression({ ...source, text: " ".repeat(at) + source.text.slice(at) });
  if (call.kind !== "call")
    throw equationError(source, call.at, "expected the statement to end with its call.");
  checkCall(call, source, ACTION_ARITIES);
  const statement = { action: call.name as RuleAction, operands: call.operands };
  const head = source.text.slice(0, at);
  if (head.trim() === "") return statement;
  const guard = parseExpression({ ...source, text: head });
  if (guard.kind === "call" && guard.operands.length === 1)
    return { ...statement, condition: guard.operands[0] };
  throw equationError(source, guard.at, 'expected one condition in brackets, such as "if (since_pre > 0)".');
}

function checkCall(
  call: { name: string; operands: Expression[]; at: number },
  source: Source,
  functions: Map<string, Arity>,
): void {
  const arity = functions.get(call.name);
  if (!arity) throw equationError(source, call.at, unknownName("function", call.name, functions.keys()));
  const [least, most] = arity;
  const given = call.operands.length;
  if (given >= least && given <= most) return;
  const wanted = least === most ? least : `${least} or ${most}`;
  throw equationError(
    source,
    call.at,
    `${call.name} takes ${wanted} value${most === 1 ? "" : "s"}, not ${given}.`,
  );
}

function changeable(names: string[]): string {
  return `Assign to ${names.length === 0 ? "" : `${names.join(", ")} or `}a new name.`;
}

function misspelt(name: string, known: string[]): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
