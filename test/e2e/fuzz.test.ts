import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { PARSERS } from "../fuzz/parsers.ts";
import { ROOT } from "../vspin.ts";

test("a short round of fuzzing ends in results and refusals, and has both for every parser", () => {
  const jiti = ["--max-old-space-size=1000", "node_modules/jiti/lib/jiti-cli.mjs"];
  const options = { cwd: ROOT, encoding: "utf8", timeout: 170_000 } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...jiti, "test/fuzz/main.ts", "120"],
    options,
  );
  expect(status, stderr).toBe(0);
  expect(stdout.match(/^.*(?=: [1-9]\d* read, [1-9]\d* refused$)/gm)).toEqual(Object.keys(PARSERS));
});
