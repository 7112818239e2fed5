import { checkRates, printContest, runPeer, runVspin } from "./shared/contest.ts";

/** `bg-conductance` for 10 s, beside Brian 2 with the same method, step and number format. */
export default async function (): Promise<void> {
  const contestants = {
    "Brian 2": runPeer("brian", "brian_bg_conductance.py", (folder) => [folder, "10000"]),
    "vspin, one thread": runVspin(["bg-conductance", "--threads", "1"]),
    "vspin, default threads": runVspin(["bg-conductance"]),
  };
  printContest({
    ...contestants,
    "vspin, three instances": runVspin(["bg-conductance", "--set", "instances=3"]),
  });
  // When a channel wins varies by over a second from run to run, and the means over both channels with it.
  checkRates(contestants, ["STN", "GPe", "SNr"], 0.2);
}
