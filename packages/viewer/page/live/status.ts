import type { PageLayout } from "@vspin/live";
import { button, html } from "../shared/dom.ts";
import { rounded } from "../shared/format.ts";
import { type Part, setText, type View } from "./view.ts";

const STATES = {
  connecting: "Connecting",
  running: "Running",
  paused: "Paused",
  ended: "Ended: the summary is in the terminal",
  lost: "Connection lost",
};

function send(action: string): void {
  // A server that has gone also ends the updates, and the page says so then.
  fetch(action, { method: "POST" }).catch(() => undefined);
}

function figure(id: string, name: string) {
  const [value, note] = [html("strong", { id }), html("span", { class: "muted" })];
  const element = html("section", {}, html("span", { class: "muted" }, name), value, note);
  const set = (text: string, about: string, alarming = false): void => {
    setText(value, text);
    setText(note, about);
    value.classList.toggle("alarm", alarming);
  };
  return { element, set };
}

function paceOf({ paced, timeScaleFactor }: PageLayout, factor: number | null): [string, string, boolean?] {
  if (factor === null) return ["–", "host time over model time"];
  if (paced) {
    const behind = factor > 1.1 * timeScaleFactor;
    return [
      factor.toFixed(2),
      `this computer is ${behind ? "behind its pace of" : "paced to"} ${timeScaleFactor}`,
      behind,
    ];
  }
  const speed = factor < 1 ? `${(1 / factor).toFixed(1)} times faster` : `${factor.toFixed(1)} times slower`;
  return [factor.toPrecision(factor < 100 ? 2 : 6), `this computer is ${speed} than real time`];
}

function peakOf({ cores, populations }: PageLayout, { load }: View): [string, string, boolean?] {
  if (load.length === 0) return ["–", "of a tick on the board"];
  const peak = load.reduce((best, share, core) => (share > load[best] ? core : best), 0);
  const { population, x, y, p } = cores[peak];
  const where = `of its tick: core ${x},${y},${p}, ${populations[population].label}`;
  return [`${rounded(100 * load[peak])}%`, load[peak] > 1 ? `${where}; it overruns` : where, load[peak] > 1];
}

/** The heading, the buttons and the three headline figures. */
export function showStatus(layout: PageLayout): Part {
  let paused = false;
  const state = html("span", { id: "state", role: "status" });
  // One button for both, so that the keyboard's focus stays on it.
  const toggle = button({ id: "toggle" }, () => send(paused ? "resume" : "pause"));
  const stop = button({}, () => send("stop"), "Stop");
  const time = figure("time", "Model time");
  const pace = figure("pace", "Real-time factor");
  const peak = figure("peak", "Busiest core (estimate)");
  document.body.append(
    html(
      "header",
      {},
      html("h1", {}, layout.title || "Live run"),
      html("div", { class: "controls" }, state, toggle, stop),
    ),
    html("div", { class: "figures" }, time.element, pace.element, peak.element),
  );
  const length = layout.totalMs === null ? "until stopped" : `of ${rounded(layout.totalMs / 1000)} s`;
  return (view) => {
    paused = view.state === "paused";
    setText(state, STATES[view.state]);
    state.className = view.state;
    setText(toggle, paused ? "Resume" : "Pause");
    toggle.disabled = stop.disabled = !paused && view.state !== "running";
    const [nowMs, endMs] = [view.slices.at(-1)?.endMs ?? 0, layout.inputEndMs ?? Infinity];
    const input = nowMs > endMs ? `; the last source ended at ${(endMs / 1000).toFixed(2)} s` : "";
    time.set(`${(nowMs / 1000).toFixed(2)} s`, `${length}; seed ${layout.seed}${input}`);
    pace.set(...paceOf(layout, view.realTimeFactor));
    peak.set(...peakOf(layout, view));
  };
}
