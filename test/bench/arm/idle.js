// In a process of its own, so that the memory is the board's alone.
import { setTimeout as sleep } from "node:timers/promises";
import { serveBoard } from "@vspin/arm";
import { bootMachine } from "@vspin/machine";

const SECONDS = 5;
const server = await serveBoard({ machine: bootMachine({}), address: "127.1.9.2" });
await sleep(1000);
const before = process.cpuUsage();
await sleep(1000 * SECONDS);
const { user, system } = process.cpuUsage(before);
const [megabytes, percent] = [process.memoryUsage.rss() / 1e6, (user + system) / SECONDS / 1e4];
console.log(
  `An idle board on ${server.threads} threads: ${megabytes.toFixed(0)} MB, ${percent.toFixed(2)}% of a CPU.`,
);
await server.close();
