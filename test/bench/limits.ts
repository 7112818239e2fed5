// How soon input just past each limit of docs/limits.md is refused.
import { excesses } from "../e2e/limits.fixture.ts";
import { benchFolder, printTable } from "./shared/contest.ts";
import { costOf } from "./shared/cost.ts";

const MOST_SECONDS = 2;

export default async function (): Promise<void> {
  const folder = benchFolder();
  const rows = [["What", "Limit", "Time, s", "CPU, s"]];
  const missed: string[] = [];
  for (const { row, limit, says, command } of excesses(folder)) {
    const what = row.replace("|", "").trim();
    const { status, stderr, seconds, cpuS } = costOf(command(), folder);
    rows.push([what, limit, seconds.toFixed(2), cpuS.toFixed(2)]);
    if ((status !== 2 && status !== 3) || !says.test(stderr))
      missed.push(`${what}: exited ${status}: ${stderr}`);
    if (seconds > MOST_SECONDS) missed.push(`${what}: over ${MOST_SECONDS} s`);
  }
  printTable(rows);
  if (missed.length > 0) throw new Error(missed.join("\n"));
}
