import { html } from "../shared/dom.ts";
import { RAMP } from "../shared/palette.ts";

export function chooser(label: string, choices: string[], onChange: (index: number) => void, chosen = 0) {
  const select = html("select", { "aria-label": label });
  for (const choice of choices) select.append(html("option", {}, choice));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return html("label", {}, `${label} `, select);
}

/** The key to `rampColour`, or to part of it. */
export function rampKey(label: string, low: string, high: string, colours = RAMP): HTMLElement {
  const ramp = html("span", { class: "ramp", style: `background: linear-gradient(to right, ${colours})` });
  return html("span", { class: "key" }, `${label}:`, html("span", { class: "key" }, low, ramp, high));
}
