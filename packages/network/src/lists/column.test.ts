import { expect, test } from "vitest";
import { Column } from "./column.ts";

const LONG = 2 ** 20 + 5;

test.each([
  [100, 0],
  [100, 2 * LONG],
  [LONG, 0],
  [LONG, LONG - 2],
  [LONG, LONG],
  [LONG, 2 * LONG],
])("a column of %i values is whole, with %i expected", (length, expected) => {
  const column = new Column<Uint32Array>(Uint32Array, expected);
  for (let i = 0; i < length; i++) column.push(i);
  const values = column.take();
  expect([values.length, values.every((value, i) => value === i)]).toEqual([length, true]);
  expect(values.buffer instanceof SharedArrayBuffer).toBe(length === LONG);
});
