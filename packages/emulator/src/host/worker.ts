import { serve, type WorkerEntry } from "@vspin/runtime";
import type { BoardJob, Notice } from "../context.ts";
import { BoardThread } from "./board-thread.ts";

const entry: WorkerEntry<BoardThread, BoardJob, Notice> = serve((start) => new BoardThread(start));
export default entry;
