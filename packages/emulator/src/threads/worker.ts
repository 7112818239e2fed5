import { serve, type WorkerEntry } from "@vspin/runtime";
import { Engine } from "../engine/engine.ts";
import type { Job, Notice } from "../engine/setup.ts";

const entry: WorkerEntry<Engine, Job, Notice> = serve((start) => new Engine(start));
export default entry;
