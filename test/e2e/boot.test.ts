import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../scratch.ts";
import { ROOT, vspin, vspinJson } from "../vspin.ts";

const CONFIG = join(ROOT, "packages/machine/src/samples/spynnaker.cfg");
const TABLE = join(ROOT, "packages/mapper/src/compress/samples/table.csv");
const scratch = scratchFolder();

test("boot draws the board with its faults", () => {
  const { stdout, stderr, status } = vspin([
    "boot",
    "--down-chips",
    "3,3",
    "--down-links",
    "7,7,3:7,7,4:7,7,5",
  ]);
  expect(stdout).toMatch(/^spinn5: 1 board, 46 chips in 8 x 8/);
  expect(stdout).toMatch(/^7 +18 +- +18 +- +18 +x +\? +x 4-7$/m);
  expect(stdout).toMatch(/^3 +18 +- +17 +- +18 +x +18 /m);
  expect([status, stderr]).toEqual([0, expect.stringContaining("cut off (7,7)")]);
});

test("boot takes a configuration, which flags override", () => {
  const document = vspinJson(["boot", "--config", CONFIG, "--down-chips", "1,2"]);
  expect(document).toMatchObject({ boards: 3, chips: 143, links: 426, idle_watts: 81, warnings: [] });
});

test("boot refuses a dead chip that the machine lacks", () => {
  expect(vspin(["boot", "--down-chips", "9,9"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no chip 9,9"),
  });
});

test("compress writes PACMAN's layout, and warns of a table that is still too long", () => {
  const out = scratch.path("small.json");
  expect(vspinJson(["compress", TABLE, "--out", out, "--capacity", "2"])).toMatchObject({
    tables: [{ before: 5, after: 3 }],
    warnings: [
      { code: "routing_table_too_long", message: expect.stringContaining("no compression can help") },
    ],
  });
  const [{ entries }] = JSON.parse(readFileSync(out, "utf8"));
  expect(entries[2]).toEqual({ key: 0, mask: 0xfffffc00, defaultable: false, spinnaker_route: 0x41 });
});
