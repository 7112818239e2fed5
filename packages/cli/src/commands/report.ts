import { format, parse } from "node:path";
import { defineCommand } from "../frame/command.ts";
import { textFlag } from "../frame/flag-types.ts";
import { openReport } from "../frame/report.ts";

export default defineCommand({
  command: "report <run>",
  describe: "Turn a saved run or study into one self-contained HTML page",
  positionals: { run: "A file that `vspin run --out` wrote, or the .json of `vspin study --out`" },
  flags: { out: textFlag("out", "The page (default: the run's name, ending in .html)") },
  examples: [
    ["report net.vspin --out net.html", "See the board, the spikes, the load and the energy"],
    ["report lgn.json", "Draw a saved study's figures in lgn.html"],
  ],
  async handler({ run, out }) {
    const { dir, name } = parse(run);
    const save = openReport("--out", out ?? format({ dir, name, ext: ".html" }), [run]);
    await save(({ savedReport }) => savedReport(run));
  },
});
