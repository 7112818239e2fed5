import { readFileSync } from "node:fs";
import { bootstrapEqualMeans } from "@vspin/api";
import { expect, test } from "vitest";
import { referencePath } from "./reference.ts";

const { authors, paper, criteria } = JSON.parse(
  readFileSync(referencePath("basal-ganglia", "expected.json"), "utf8"),
);

test.each(["D1", "D2", "FSI", "STN", "GPe", "SNr"])("the authors' counts of %s give their table", (label) => {
  const { board, spineml } = authors.counts_6s;
  const { t, asl, standardError } = bootstrapEqualMeans(board[label], spineml[label], { seed: 1 });
  expect(t).toBeCloseTo(criteria.bootstrap.t0_board_against_spineml[label], 3);
  expect(Math.abs(asl - paper.table_iv.asl[label])).toBeLessThanOrEqual(criteria.bootstrap.asl_tolerance);
  // Both figures come from 256 resamplings, so each is uncertain by 4.4%; this allows three times their joint error.
  expect(Math.abs(standardError / paper.table_iv.difference_se[label] - 1)).toBeLessThan(0.19);
});
