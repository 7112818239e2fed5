import { type Expression, term } from "./expression.ts";

/** A derivative, where undefined stands for zero. */
type Slope = Expression | undefined;

const { of, call, number } = term;

const plus = (a: Slope, b: Slope): Slope => (a && b ? of("+", a, b) : (a ?? b));
const minus = (a: Slope, b: Slope): Slope => (b ? (a ? of("-", a, b) : of("neg", b)) : a);
const times = (a: Slope, b: Expression): Slope =>
  a && (a.kind === "number" && a.value === 1 ? b : of("*", a, b));
const over = (a: Slope, b: Expression): Slope => a && of("/", a, b);
const either = (test: Expression, a: Slope, b: Slope): Slope =>
  (a ?? b) && of("?:", test, a ?? number(0), b ?? number(0));

/** The derivative of `node`, given those of the names in it. Tables, draws and conditions count as flat. */
export function differentiate(node: Expression, slopes: Map<string, Expression>): Slope {
  if (node.kind === "number") return undefined;
  if (node.kind === "name") return slopes.get(node.name);
  const inner = node.operands.map((operand) => differentiate(operand, slopes));
  if (node.kind === "apply") return throughFunction(node, inner, slopes);
  const [a, b] = node.operands;
  const [da, db, dc] = inner;
  switch (node.kind === "operator" ? node.operator : node.name) {
    case "+":
      return plus(da, db);
    case "-":
      return minus(da, db);
    case "neg":
      return minus(undefined, da);
    case "*":
      return plus(times(da, b), times(db, a));
    case "/":
      return over(minus(da, times(db, node)), b);
    case "**": {
      const lowered = b.kind === "number" ? number(b.value - 1) : of("-", b, number(1));
      return plus(times(da, of("*", b, of("**", a, lowered))), times(db, of("*", node, call("log", a))));
    }
    case "?:":
      return either(a, db, dc);
    case "exp":
      return times(da, node);
    case "log":
      return over(da, a);
    case "sqrt":
      return over(da, of("*", number(2), node));
    case "abs":
      return either(of("<", a, number(0)), minus(undefined, da), da);
    case "min":
      return either(of("<", a, b), da, db);
    case "max":
      return either(of("<", a, b), db, da);
    default:
      return undefined;
  }
}

function throughFunction(
  node: Extract<Expression, { kind: "apply" }>,
  inner: Slope[],
  slopes: Map<string, Expression>,
): Slope {
  const names = [...node.names];
  const operands = [...node.operands];
  const inside = new Map(slopes);
  inner.forEach((slope, i) => {
    if (slope === undefined) return;
    const name = `${node.names[i]}.slope`;
    inside.set(node.names[i], term.name(name));
    names.push(name);
    operands.push(slope);
  });
  const body = differentiate(node.body, inside);
  return body && { ...node, name: `${node.name}'`, names, operands, body };
}
