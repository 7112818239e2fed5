import type { LoadedCommand } from "../frame/command.ts";
import boot from "./boot.ts";
import compare from "./compare.ts";
import compress from "./compress.ts";
import exec from "./exec.ts";
import exportRun from "./export.ts";
import map from "./map.ts";
import newModel from "./new-model.ts";
import pynn from "./pynn.ts";
import report from "./report.ts";
import run from "./run.ts";
import serve from "./serve.ts";
import study from "./study.ts";
import sweep from "./sweep.ts";
import worker from "./worker.ts";

/** In the order of the help. Each loads what it needs only when it runs. */
export const COMMANDS: LoadedCommand[] = [
  boot,
  compare,
  compress,
  exec,
  exportRun,
  map,
  newModel,
  pynn,
  report,
  run,
  serve,
  study,
  sweep,
  worker,
];
