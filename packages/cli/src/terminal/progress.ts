import { formatSeconds } from "@vspin/base";
import type { Progress } from "@vspin/simulator";
import { bar } from "./plot.ts";
import { plain } from "./text.ts";

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\u001b[K";

export interface ProgressBar {
  /** Shows what is being done and, where it is known, the share of it that is done. */
  update(label: string, share?: number): void;
  /** Wipes the bar. Call it before printing anything else. */
  clear(): void;
}

type Terminal = Pick<NodeJS.WriteStream, "isTTY" | "columns"> & { write(text: string): unknown };

/** One self-renewing line on standard error, with the time left. It shows only on a terminal. */
export function createProgressBar(terminal: Terminal = process.stderr): ProgressBar {
  if (!terminal.isTTY || process.env.TERM === "dumb") return { update() {}, clear() {} };
  let drawnAt = Number.NEGATIVE_INFINITY;
  let start: { at: number; share: number } | undefined;

  function describe(share: number, now: number): string {
    if (start === undefined || share < start.share) start = { at: now, share };
    const elapsedS = (now - start.at) / 1000;
    const leftS = (elapsedS * (1 - share)) / (share - start.share);
    const left =
      elapsedS > 1 && Number.isFinite(leftS) ? `, ${formatSeconds(Math.max(Math.ceil(leftS), 1))} left` : "";
    return `${bar(share, BAR_WIDTH)} ${Math.floor(share * 100)}%${left}  `;
  }

  return {
    update(label, share) {
      const now = performance.now();
      if (share !== undefined && now - drawnAt < REDRAW_MS) return;
      drawnAt = now;
      const line = (share === undefined ? "" : describe(share, now)) + plain(label);
      terminal.write(CLEAR_LINE + line.slice(0, (terminal.columns || 80) - 1));
    },
    clear() {
      terminal.write(CLEAR_LINE);
    },
  };
}

/** A run without an end has no share. */
function shareOf(doneMs: number, totalMs: number): number | undefined {
  if (!Number.isFinite(totalMs)) return undefined;
  return totalMs > 0 ? doneMs / totalMs : 1;
}

/** Shows a run's progress while `work` is under way, and wipes the bar whatever the outcome. */
export async function withProgress<Result>(
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const progress = createProgressBar();
  progress.update("Mapping and loading");
  try {
    return await work(({ doneMs, totalMs, stage = "Running" }) =>
      progress.update(`${stage}: ${formatSeconds(doneMs / 1000)} of model time`, shareOf(doneMs, totalMs)),
    );
  } finally {
    progress.clear();
  }
}
