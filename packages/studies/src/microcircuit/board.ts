import { type BoardFigures, TIMING_IS_ESTIMATED } from "../frame/board.ts";
import { brief, exactly, experiment, judge, unjudged } from "../frame/claims.ts";
import type { Findings } from "../types.ts";

/** Van Albada et al. 2018 ran the full circuit this many times slower than real time. */
export const PUBLISHED_TIME_SCALE = 20;

export function judgeBoard(board: BoardFigures, scale: number): Partial<Findings> {
  const { energy } = board;
  const perEvent = energy.total_joules === null ? null : energy.per_synaptic_event;
  const size = [
    judge("Neurons", exactly(77_169), board.neurons),
    judge("Synapses", exactly(298_880_968), board.synapses),
  ];
  const claims = [
    unjudged("The number depends on the neurons per core, which the published run chose for itself.", {
      claim: "Boards",
      expected: "6",
      measured: `${board.boards} (${board.chips} chips, ${board.cores} cores)`,
    }),
    unjudged(TIMING_IS_ESTIMATED, {
      claim: "Time scale that they need",
      expected: String(PUBLISHED_TIME_SCALE),
      measured: `${board.neededTimeScale} (${board.overrunCores} cores overrun at ${board.timeScale})`,
    }),
    unjudged("An estimate, from constants fitted to far smaller networks. It includes the idle boards.", {
      claim: `Energy per synaptic event at time scale ${board.timeScale} (uJ)`,
      expected: "4.4, also quoted as 5.9",
      measured: perEvent ? brief(1e6 * perEvent.total_joules) : "no events",
    }),
  ];
  return {
    checks: experiment(
      "On SpiNNaker, beside the published full-size run",
      scale === 1 ? [...size, ...claims] : claims,
    ),
    notes: [
      "Rhodes et al. 2019 reached real time on 12 boards, at 0.6 uJ per event, with 64 neurons per core and separate synapse cores. docs/costs.md sets vspin's figures beside both.",
    ],
  };
}
