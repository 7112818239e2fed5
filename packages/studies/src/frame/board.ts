import { type Run, type RunDocument, runDocument } from "@vspin/api";
import { brief, type Claim, exactly, judge, unjudged } from "./claims.ts";

/** What a run would have taken on real boards. */
export interface BoardFigures
  extends Pick<RunDocument["mapping"], "neurons" | "synapses" | "boards" | "chips"> {
  cores: number;
  timeScale: number;
  neededTimeScale: number;
  overrunCores: number;
  energy: RunDocument["energy"];
}

export function boardFigures(run: Run): BoardFigures {
  const { mapping, slippage, energy } = runDocument(run);
  return {
    neurons: mapping.neurons,
    synapses: mapping.synapses,
    boards: mapping.boards,
    chips: mapping.chips,
    cores: mapping.cores.total,
    timeScale: slippage.time_scale_factor,
    neededTimeScale: slippage.needed_time_scale_factor,
    overrunCores: slippage.overrun_cores,
    energy,
  };
}

export const TIMING_IS_ESTIMATED = "An estimate, from cycle costs that no board has checked.";

/** Board time and energy beside a paper's. `watts` is the rise over the idle board. */
export function powerClaims(board: BoardFigures, paper: { watts: number; seconds: number }): Claim[] {
  const watts = board.energy.increment_watts ?? Number.NaN;
  const seconds = board.energy.board_seconds;
  const fitted = "An estimate, from constants fitted to some of the published power figures.";
  return [
    judge("Board time (s)", exactly(paper.seconds), seconds),
    unjudged(TIMING_IS_ESTIMATED, {
      claim: "Time scale that the board needs",
      expected: `at most ${board.timeScale}`,
      measured: String(board.neededTimeScale),
    }),
    unjudged(fitted, {
      claim: "Power over the idle board (W)",
      expected: brief(paper.watts),
      measured: brief(watts),
    }),
    unjudged(fitted, {
      claim: "Energy over the idle board (J)",
      expected: brief(paper.watts * paper.seconds),
      measured: brief(watts * seconds),
    }),
  ];
}
