import { defineConfig, type TestProjectConfiguration } from "vitest/config";

function project(name: string, include: string[], env = {}): TestProjectConfiguration {
  return {
    test: {
      name,
      include,
      env,
      testTimeout: 180_000,
      hookTimeout: 180_000,
      // Other packages are loaded as built, by Node itself, as users and worker threads load them.
      server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("unit", ["packages/*/src/**/*.test.ts", "test/e2e/**/*.test.ts"]),
      // Needs the reference results in ../shared/reference, or where VSPIN_REFERENCE points.
      project("validation", ["test/validation/**/*.test.ts"]),
      // Every case on the ARM engine, where `validation` runs a share.
      project("validation-arm", ["test/validation/arm-*.test.ts"], { VSPIN_CASES: "all" }),
      // Needs clones of the programs that were timed on boards, where VSPIN_TIMED_PROGRAMS points.
      project("board-timing", ["test/board-timing/**/*.test.ts"]),
      // Needs more than Node: Python, Chromium or Redis.
      project("system", ["test/system/**/*.test.ts"]),
    ],
  },
});
