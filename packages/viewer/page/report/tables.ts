import type { Bars, Table } from "../../src/report/types.ts";
import { type Child, html } from "../shared/dom.ts";

/** A tick or a cross, so that good and bad never differ by colour alone. */
export function mark(good: boolean | null | undefined): Child {
  return typeof good === "boolean" && html("span", { "aria-hidden": true }, good ? "✓\u00a0" : "✗\u00a0");
}

interface Content extends Omit<Table, "kind" | "rows"> {
  rows: Child[][];
}

/** It scrolls where it is too wide, and takes the focus so that keys can scroll it. */
export function tableElement({
  title,
  columns,
  rows,
  firstNumber = columns.length,
  good,
}: Content): HTMLElement {
  const align = (column: number) => (column >= firstNumber ? "number" : undefined);
  const head = columns.map((name, column) => html("th", { scope: "col", class: align(column) }, name));
  const body = rows.map((row, index) => {
    const cells = row.map((cell, column) =>
      good && column === row.length - 1
        ? html("td", { "data-good": good[index] ?? "unknown" }, mark(good[index]), cell)
        : html("td", { class: align(column) }, cell),
    );
    return html("tr", {}, ...cells);
  });
  const table = html(
    "table",
    { class: good && "checks" },
    html("thead", {}, html("tr", {}, ...head)),
    html("tbody", {}, ...body),
  );
  const scroller = html(
    "div",
    { class: "scroller", tabindex: 0, role: "group", "aria-label": title ?? "Table" },
    table,
  );
  return html("div", {}, title && html("h3", {}, title), scroller);
}

export function barsElement({ title, bars }: Bars): HTMLElement {
  const cells = bars.flatMap(({ label, share, text }) => [
    html("span", {}, label),
    html("span", { class: "bar" }, html("span", { style: `width: ${100 * Math.min(share, 1)}%` })),
    html("span", { class: "muted" }, text),
  ]);
  return html("div", {}, html("h3", {}, title), html("div", { class: "bars" }, ...cells));
}
