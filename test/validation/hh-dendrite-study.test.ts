import { runStudy } from "@vspin/studies";
import { expect, test } from "vitest";
import { referencePath } from "./reference.ts";

test("the hh-dendrite study holds against the stored spikes and events", async () => {
  const { checks } = await runStudy("hh-dendrite", {
    seed: 1,
    parameters: { reference: referencePath("hh-dendrite") },
  });
  expect(checks.filter(({ passed }) => passed === false)).toEqual([]);
  const judged = checks.filter(({ passed }) => passed).map(({ claim }) => claim);
  for (const claim of ["every spike", "stored dCaAP steps", "stored events", "stored spike times"]) {
    expect(judged).toContainEqual(expect.stringContaining(claim));
  }
});
