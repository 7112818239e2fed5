export type { Usage } from "./host/board.ts";
export { type ExecResult, execProgram } from "./host/exec.ts";
export { type BoardServer, serveBoard } from "./host/server.ts";
export type { CorePlace, CoreUsage, Crash } from "./monitor/reports.ts";
