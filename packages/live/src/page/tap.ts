import type { ServerResponse } from "node:http";
import type { Warning } from "@vspin/base";
import type { LiveFrame } from "@vspin/emulator";
import { inputEndMs, type Network } from "@vspin/network";
import type { Simulation } from "@vspin/simulator";
import { LOOPBACK } from "../address.ts";
import { plannedMs } from "../frames.ts";
import type { Tap } from "../types.ts";
import { Feed } from "./feed.ts";
import { type Action, PageServer } from "./server.ts";
import type { PageLayout, PageUpdate, RunState } from "./types.ts";

/** Slices that come faster than this in host time travel together. A paced run can spare time for each one. */
const UPDATE_GAP_MS = { paced: 40, unpaced: 150 };

export interface PageOptions {
  html(layout: PageLayout): string;
  listen?: string;
  /** By default, a free one. */
  port?: number;
  /** Waits for Resume before the first tick. */
  paused?: boolean;
}

function layoutOf({ mapping, seed, settings }: Simulation, { rows, windowMs }: Feed): PageLayout {
  const { network, machine } = mapping;
  const totalMs = plannedMs(network);
  const endMs = inputEndMs(network) ?? Infinity;
  return {
    inputEndMs: endMs < totalMs ? endMs : null,
    ...{ title: network.title, seed, windowMs },
    timeScaleFactor: settings.timeScaleFactor,
    paced: settings.paced,
    totalMs: Number.isFinite(totalMs) ? totalMs : null,
    populations: network.populations.map(({ label, size }, index) => ({ label, size, rows: rows[index] })),
    cores: mapping.cores.map(({ population, chip, p }) => {
      return { population, x: machine.chips[chip].x, y: machine.chips[chip].y, p };
    }),
  };
}

/** Serves the live page. The run never waits for a browser: one that falls behind misses updates. */
export class PageTap implements Tap {
  readonly populations: number[];
  readonly frameTicks: number;
  readonly input = false;
  url = "";
  readonly #options: PageOptions;
  readonly #feed: Feed;
  readonly #server = new PageServer();
  /** Each browser's stream, and what it has been sent. */
  readonly #watchers = new Map<ServerResponse, { slices: number; state?: RunState }>();
  #state: RunState = "running";
  #wasWatched = false;
  #gapMs = UPDATE_GAP_MS.unpaced;
  #gap: NodeJS.Timeout | undefined;

  private constructor(network: Network, options: PageOptions) {
    this.#options = options;
    this.#feed = new Feed(network);
    this.populations = this.#feed.rows.flatMap((rows, population) => (rows > 0 ? [population] : []));
    this.frameTicks = this.#feed.sliceTicks;
  }

  static async open(network: Network, options: PageOptions): Promise<PageTap> {
    const tap = new PageTap(network, options);
    tap.url = await tap.#server.listen(options.listen ?? LOOPBACK, options.port ?? 0);
    return tap;
  }

  attach(simulation: Simulation): void {
    const act = (action: Action): void => {
      if (this.#state === "ended") return;
      if (this.#state === "paused" && action !== "pause") this.#feed.restartClock();
      this.#state = action === "pause" ? "paused" : "running";
      simulation[action]();
      this.#sendAll();
    };
    const html = this.#options.html(layoutOf(simulation, this.#feed));
    this.#server.site = { html, act, watch: (stream) => this.#watch(stream) };
    if (simulation.settings.paced) this.#gapMs = UPDATE_GAP_MS.paced;
    if (this.#options.paused) act("pause");
  }

  beforeRun(): void {
    this.#feed.restartClock();
  }

  #watch(stream: ServerResponse): void {
    this.#wasWatched = true;
    this.#watchers.set(stream, { slices: 0 });
    stream.on("close", () => this.#watchers.delete(stream)).on("drain", () => this.#sendSoon());
    this.#sendAll();
  }

  onFrame(frame: LiveFrame): void {
    if (this.#feed.add(frame)) this.#sendSoon();
  }

  #sendSoon(): void {
    if (this.#gap || !this.#sendAll()) return;
    this.#gap = setTimeout(() => {
      this.#gap = undefined;
      this.#sendSoon();
    }, this.#gapMs);
  }

  /** Returns whether any browser had news. */
  #sendAll(): boolean {
    const [state, slices] = [this.#state, this.#feed.made];
    let sent = false;
    for (const [stream, had] of this.#watchers) {
      if ((stream.writableNeedDrain && state !== "ended") || (had.slices === slices && had.state === state))
        continue;
      const update: PageUpdate = { state, ...this.#feed.since(had.slices) };
      stream.write(`data: ${JSON.stringify(update)}\n\n`);
      this.#watchers.set(stream, { slices, state });
      sent = true;
    }
    return sent;
  }

  warnings(): Warning[] {
    if (this.#wasWatched || this.#options.paused) return [];
    const message =
      "The run ended before the live page was opened. Add --paused to start it from the page, or --paced --forever to keep it going.";
    return [{ code: "live_page_unseen", message }];
  }

  async close(): Promise<void> {
    clearTimeout(this.#gap);
    this.#state = "ended";
    this.#feed.closeSlice();
    this.#sendAll();
    for (const stream of this.#watchers.keys()) stream.end();
    this.#watchers.clear();
    await this.#server.close();
  }
}
