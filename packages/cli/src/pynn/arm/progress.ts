import type { BoardServer } from "@vspin/arm";
import { formatPercent, formatSeconds } from "@vspin/base";
import { createProgressBar } from "../../terminal/progress.ts";

const REDRAW_MS = 200;
/** In a log, where nothing can be redrawn. */
const LINE_MS = 30_000;

/** Shows how far the board is through a stretch, while the toolchain waits in silence. Returns what ends that. */
export function showProgress(board: BoardServer, modelMs: number | undefined, timeScale: number): () => void {
  const bar = createProgressBar();
  const startMs = board.boardMs;
  const show = () => {
    const doneMs = Math.min((board.boardMs - startMs) / timeScale, modelMs ?? Infinity);
    const label = `${formatSeconds(doneMs / 1000)} of model time`;
    const share = modelMs ? doneMs / modelMs : undefined;
    if (process.stderr.isTTY) return bar.update(`Running: ${label}`, share);
    process.stderr.write(
      `vspin: ${label} has run${share === undefined ? "" : ` (${formatPercent(share)})`}.\n`,
    );
  };
  const timer = setInterval(show, process.stderr.isTTY ? REDRAW_MS : LINE_MS);
  return () => {
    clearInterval(timer);
    bar.clear();
  };
}
