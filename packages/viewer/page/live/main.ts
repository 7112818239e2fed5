import type { PageLayout, PageSlice, PageUpdate } from "@vspin/live";
import { pageData } from "../shared/dom.ts";
import { showActivity } from "./activity.ts";
import { showLoad } from "./load.ts";
import { showPopulations } from "./populations.ts";
import { createRedraw } from "./redraw.ts";
import { showStatus } from "./status.ts";
import type { View } from "./view.ts";

const layout = pageData<PageLayout>();
let view: View = { state: "connecting", slices: [], load: [], realTimeFactor: null };

function pick(picked: number | undefined): void {
  show({ picked });
}

const parts = [showStatus(layout), showActivity(layout), showPopulations(layout, pick), showLoad(layout)];
const redraw = createRedraw(layout.paced, () => {
  for (const draw of parts) draw(view);
});

function show(change: Partial<View>): void {
  const urgent = "picked" in change || change.state !== view.state;
  view = { ...view, ...change };
  redraw(urgent);
}

function joined(old: PageSlice[], fresh: PageSlice[]): PageSlice[] {
  if (fresh.length === 0) return old;
  const from = fresh[fresh.length - 1].endMs - layout.windowMs;
  return [...old.filter(({ endMs }) => endMs > from && endMs <= fresh[0].startMs), ...fresh];
}

const events = new EventSource("events");
events.addEventListener("message", ({ data }) => {
  const update: PageUpdate = JSON.parse(data);
  if (update.state === "ended") events.close();
  show({ ...update, slices: joined(view.slices, update.slices) });
});
// Another run may take this port later, and its updates would not fit this layout.
events.addEventListener("error", () => {
  events.close();
  show({ state: "lost" });
});
show({});
