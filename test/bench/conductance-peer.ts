import { benchFolder, brian, checkRates, ours, printContest, takeTurns } from "./shared/contest.ts";

/** `bg-conductance` for 10 s, beside Brian 2 with the same method, step and number format. */
export default async function (): Promise<void> {
  const folder = benchFolder();
  const contestants = takeTurns({
    "Brian 2": brian("brian_bg_conductance.py", folder, [folder, "10000"]),
    "vspin, one thread": ours("bg-conductance", "--threads", "1"),
    "vspin, default threads": ours("bg-conductance"),
    "vspin, three instances": ours("bg-conductance", "--set", "instances=3"),
  });
  printContest(contestants);
  // When a channel wins varies by over a second from run to run, and the means over both channels with it.
  checkRates(contestants, ["STN", "GPe", "SNr"], 0.2);
}
