export type { CrashSite } from "./debug/crash-site.ts";
export type { Profile } from "./debug/profiler.ts";
export type { GdbOptions, Usage } from "./host/board.ts";
export { type ExecResult, execProgram } from "./host/exec.ts";
export { type BoardServer, serveBoard } from "./host/server.ts";
export type { CorePlace, CoreUsage, Crash } from "./monitor/reports.ts";
