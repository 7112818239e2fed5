import { expect, test } from "vitest";
import { vspin } from "../vspin.ts";

test.each(["--help", "boot"])("vspin %s loads nothing that only a run needs", (command) => {
  const { status, stderr } = vspin([command], { env: { ...process.env, NODE_DEBUG: "esm" } });
  expect([status, stderr.includes("/cli/dist/index.js")]).toEqual([0, true]);
  const heavy =
    /\/(?:node_modules\/(?:zod|yaml|watr|piscina|msgpackr|pino|bullmq)|(?:network|compiler|emulator)\/dist)\//g;
  expect([...new Set(stderr.match(heavy))]).toEqual([]);
});
