import { expect, test } from "vitest";
import { z } from "zod";
import { parseWith, placeOf } from "./schema.ts";

const shape = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("circle"), radius: z.number().positive() }),
  z.strictObject({ type: z.literal("square") }),
]);
const schema = z.strictObject({ items: z.array(z.union([z.int(), shape])).max(2) });

test.each([
  [{ itmes: [] }, 'a.yaml: itmes: unknown field "itmes". Did you mean "items"?'],
  [{}, "a.yaml: items: this is missing. Give a list."],
  [{ items: [1, 2, 3] }, "a.yaml: items: has 3 entries, but must have at most 2."],
  [{ items: [1.5] }, "a.yaml: items[0]: expected a whole number, but found 1.5."],
  [{ items: [true] }, "a.yaml: items[0]: expected a number, or an object with named fields, but found true."],
  [{ items: [{ type: "circel" }] }, 'a.yaml: items[0].type: unknown type "circel". Did you mean "circle"?'],
  [{ items: [1, { type: "circle", radius: 0 }] }, "a.yaml: items[1].radius: must be more than 0, but is 0."],
  [{ items: [{ type: "circle", radius: "2 mm" }] }, "without quotes, units or grouping"],
])("parseWith gives the field and the cure (%#)", (data, message) => {
  expect(() => parseWith(schema, data, "a.yaml")).toThrow(message);
});

test("a place grows field by field", () => {
  expect(placeOf(placeOf("a.yaml", "steps", 2), "values", "odd name")).toBe(
    'a.yaml: steps[2].values["odd name"]',
  );
});
