import { serve, type WorkerEntry } from "@vspin/runtime";
import type { Job, Notice } from "../context.ts";
import { Engine } from "./board-thread.ts";

const entry: WorkerEntry<Engine, Job, Notice> = serve((start) => new Engine(start));
export default entry;
