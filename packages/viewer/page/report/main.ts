import type { Block, Report, Verdict } from "../../src/report/types.ts";
import { html, pageData } from "../shared/dom.ts";
import { addBoard } from "./board/index.ts";
import { addFigures } from "./figures.ts";
import { addSweep } from "./sweep.ts";
import { barsElement, mark, tableElement } from "./tables.ts";
import { addTimeline } from "./timeline/index.ts";

/** `parent` is already in the document, since plots take their width from it. */
function addBlock(parent: HTMLElement, block: Block): unknown {
  switch (block.kind) {
    case "heading":
      return parent.append(html("h3", { class: "heading" }, block.text));
    case "note":
      return parent.append(
        block.verbatim ? html("pre", {}, block.text) : html("p", { class: "muted" }, block.text),
      );
    case "table":
      return parent.append(tableElement(block));
    case "bars":
      return parent.append(barsElement(block));
    case "figures":
      return addFigures(parent, block);
    case "board":
      return addBoard(parent, block);
    case "timeline":
      return addTimeline(parent, block);
    case "sweep":
      return addSweep(parent, block);
  }
}

function verdictCard({ question, answer, detail, good }: Verdict): HTMLElement {
  return html(
    "div",
    { class: "verdict", "data-good": good },
    html("h2", {}, question),
    html("p", { class: "answer" }, mark(good), answer),
    html("p", { class: "muted" }, detail),
  );
}

/** Further warnings of one kind fold away under the first. */
function warningList(kind: "warning" | "note", warnings: Report["warnings"] = []): HTMLElement | false {
  if (warnings.length === 0) return false;
  const items = [...new Set(warnings.map(({ code }) => code))].map((code) => {
    const [first, ...rest] = warnings.filter((warning) => warning.code === code);
    const more = html("details", {}, html("summary", {}, `${rest.length} more like this`));
    for (const { message } of rest) more.append(html("p", {}, message));
    return html("li", {}, first.message, " ", html("code", {}, code), rest.length > 0 && more);
  });
  const title = `${warnings.length} ${kind}${warnings.length === 1 ? "" : "s"}`;
  return html("section", { class: `${kind}s` }, html("h2", {}, title), html("ul", {}, ...items));
}

const { report, version } = pageData<{ report: Report; version: string }>();
const idOf = (title: string) => title.toLowerCase().replaceAll(" ", "-");
const links = report.sections.map(({ title }) => html("a", { href: `#${idOf(title)}` }, title));
const main = html(
  "main",
  {},
  html("div", { class: "verdicts" }, ...report.verdicts.map(verdictCard)),
  warningList("warning", report.warnings),
  warningList("note", report.notes),
);
document.body.append(
  html(
    "header",
    {},
    html("div", {}, html("h1", {}, report.title), html("p", { class: "muted" }, report.subtitle)),
    html("nav", { "aria-label": "Sections" }, ...links),
  ),
  main,
  html("footer", { class: "muted" }, `Made by vspin ${version}.`),
);
for (const { title, blocks } of report.sections) {
  const section = main.appendChild(html("section", { id: idOf(title) }, html("h2", {}, title)));
  for (const block of blocks) addBlock(section, block);
}
