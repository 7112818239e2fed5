import { significant } from "./rounding.ts";

/** 8043 as "8,043". By hand, since loading Intl takes longer than a short command. */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 core", "2,048 cores". */
export function countOf(value: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(value)} ${value === 1 ? noun : plural}`;
}

/** A user's label or text in a message, with what would break the line escaped. */
export function quoted(label: string): string {
  return JSON.stringify(label);
}

/** "a, b, c, d and 7 more". */
export function listed(items: string[], most = 4, separator = ", "): string {
  const more = items.length > most ? ` and ${formatCount(items.length - most)} more` : "";
  return items.slice(0, most).join(separator) + more;
}

/** Three significant figures, or the whole number where that has more. */
export function formatNumber(value: number): string {
  return Math.abs(value) >= 999.5 ? formatCount(value) : String(significant(value, 3));
}

/** 0.256 as "26%". */
export function formatPercent(share: number): string {
  return share > 0 && share < 0.005 ? "<1%" : `${formatCount(share * 100)}%`;
}

export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${formatNumber(bytes / 1024 ** power)} ${units[power]}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${formatNumber(seconds * 1000)} ms`;
  if (seconds < 600) return `${formatNumber(seconds)} s`;
  return seconds < 7200 ? `${formatNumber(seconds / 60)} min` : `${formatNumber(seconds / 3600)} h`;
}

const PREFIXES = ["p", "n", "u", "m", "", "k", "M"];

export function formatJoules(joules: number): string {
  const unprefixed = PREFIXES.indexOf("");
  const power = joules > 0 ? Math.floor(Math.log10(joules) / 3) : 0;
  const index = Math.min(Math.max(power + unprefixed, 0), PREFIXES.length - 1);
  return `${formatNumber(joules / 1000 ** (index - unprefixed))} ${PREFIXES[index]}J`;
}
