import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Exported } from "../exported.ts";
import { applyCheck, type Check } from "./hardware-checks.ts";
import { referencePath } from "./reference.ts";

const NOT_OF_THE_NETWORK = ["schema", "id", "features", "origin", "expect", "notes", "run_time_ms"];

export interface Case {
  id: string;
  populations: { label: string; size: number }[];
  expect: Check[];
}

export function hardwareCases(): Case[] {
  return readdirSync(referencePath("hardware"))
    .filter((name) => name.endsWith(".json"))
    .map((name) => JSON.parse(readFileSync(referencePath("hardware", name), "utf8")));
}

/** As a network file holds it. */
export function networkOf(boardCase: Case): object {
  return Object.fromEntries(
    Object.entries(boardCase).filter(([field]) => !NOT_OF_THE_NETWORK.includes(field)),
  );
}

export function verify(boardCase: Case, run: Exported, checks: Check[]): void {
  const sizes = new Map(boardCase.populations.map(({ label, size }) => [label, size]));
  expect(checks.length).toBeGreaterThan(0);
  for (const check of checks) applyCheck(run, check, sizes);
}
