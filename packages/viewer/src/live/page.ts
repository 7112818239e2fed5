import type { PageLayout } from "@vspin/live";
import { pageHtml } from "../html.ts";

/** The page of `vspin run --live`. It gets all but its layout from the server that sent it. */
export function livePage(layout: PageLayout): string {
  const title = `${layout.title || "vspin"}: live`;
  return pageHtml({ name: "live", title, data: layout, connects: true });
}
