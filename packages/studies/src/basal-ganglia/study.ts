import { Laboratory } from "../frame/laboratory.ts";
import { gather, type Study } from "../frame/study.ts";
import { countSpikes } from "./counts.ts";
import { judgeBoard, judgeDopamine, judgeRest, judgeSelection } from "./findings.ts";
import type * as Trials from "./trials.ts";

const DOPAMINE_LEVELS = [0, 4 / 3];

export const study: Study = {
  title: "Action selection in the basal ganglia",
  source: "Sen-Bhattacharya et al. 2018, doi:10.1109/TCDS.2018.2797426",
  parameters: {},
  async conduct(setting) {
    const laboratory = new Laboratory<typeof Trials>(new URL("./trials.js", import.meta.url), setting);
    // Costs are in channels times seconds. The longest trials go first, so that the threads finish together.
    const select = (dopamine: number, trials: number) =>
      laboratory.repeat(trials, "select", { dopamine }, 30);
    const normal = select(1, setting.full ? 10 : 4);
    const varied = Promise.all(DOPAMINE_LEVELS.map((level) => select(level, setting.full ? 3 : 2)));
    const rest = laboratory.repeat(10, "rest", {}, 10);
    const counts = Promise.all([false, true].map((twin) => laboratory.repeat(30, "count", { twin }, 6)));
    const parts = await laboratory.finish([
      rest.then((trials) => judgeRest(trials.map(({ rates }) => rates))),
      counts.then(([board, twin]) => countSpikes(board, twin, setting.seed)),
      normal.then(judgeSelection),
      Promise.all([varied, normal]).then(([[none, most], usual]) => judgeDopamine(none, usual, most)),
      Promise.all([rest, normal]).then(([one, three]) => judgeBoard(one[0].board, three[0].board)),
    ]);
    return gather(parts);
  },
};
