import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { z } from "zod";
import { CHECKED_LATER, networkFile } from "./schema.ts";

const STORED = fileURLToPath(new URL("../../../../schemas/network.schema.json", import.meta.url));

/** One conversion of the file and its later forms together, so that they share their definitions. */
function jsonSchema(): object {
  const later = [...CHECKED_LATER];
  const together = z.object({
    file: networkFile,
    ...Object.fromEntries(later.map(([, { name, forms }]) => [name, forms])),
  });
  const { $schema, $defs, properties } = z.toJSONSchema(together, {
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const name = later.find(([field]) => field === (zodSchema as unknown))?.[1].name;
      if (!name) return;
      for (const key of Object.keys(jsonSchema)) if (key !== "description") delete jsonSchema[key];
      jsonSchema.$ref = `#/$defs/${name}`;
    },
  });
  const { file, ...forms } = properties ?? {};
  return JSON.parse(
    JSON.stringify({ $schema, title: "vspin network", ...(file as object), $defs: { ...$defs, ...forms } }),
  );
}

test("the stored JSON Schema is current", async () => {
  const current = jsonSchema();
  expect(current).toHaveProperty("$defs.cell.properties.membrane");
  // The formatter has its own layout, so only a real change is a mismatch. `vitest -u` writes the new file.
  if (existsSync(STORED) && isDeepStrictEqual(JSON.parse(readFileSync(STORED, "utf8")), current)) return;
  await expect(JSON.stringify(current, null, 2)).toMatchFileSnapshot(STORED);
});
