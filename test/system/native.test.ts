import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, vi } from "vitest";
import { testBackend } from "../../packages/compiler/src/backends.fixture.ts";
import { BACKENDS } from "../../packages/compiler/src/backends.ts";
import { nativeKernel } from "../../packages/compiler/src/native/kernel.ts";
import { hostProcessor } from "../../packages/compiler/src/native/processor.ts";
import { testSameBits } from "../../packages/compiler/src/same-bits.fixture.ts";

/** Each case is a run of the compiler. All of them take about five minutes. */
const SHARE = Number(process.env.VSPIN_SHARE ?? 0.1);

const cache = mkdtempSync(join(tmpdir(), "vspin-native-"));
vi.stubEnv("XDG_CACHE_HOME", cache);
afterAll(() => rmSync(cache, { recursive: true }));

describe("the native back end", () => {
  testBackend(BACKENDS.native);
  testSameBits(BACKENDS.native, SHARE);
});

// A width that the host lacks is built from the loops over lanes, as on a processor that is no x86.
const host = hostProcessor();
describe.each([16, 32, 64].filter((bytes) => bytes !== host.vectorBytes))(
  "vectors of %i bytes",
  (vectorBytes) => {
    const kernel = (...args) => nativeKernel(...args, { ...host, vectorBytes });
    testSameBits(() => ({ kernel }), SHARE / 5);
  },
);
