import { expect, it } from "vitest";
import { firmwareFor } from "./toolchain.ts";

it.each([
  ["6.0.0", "3.4.2"],
  ["7.1.0", "3.4.2"],
  ["7.2.1", "4.0.0"],
  ["8.0.0", "4.0.0"],
  [undefined, "4.0.0"],
])("claims for release %s the firmware %s", (release, firmware) => {
  expect(firmwareFor(release && { release, site: "" })).toBe(firmware);
});
