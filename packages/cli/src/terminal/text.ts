/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Users' text made safe for one line of a terminal: what could move the cursor is shown as an escape. */
export function plain(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** What a core printed, as lines for a terminal. */
export function printedLines(text: string): string[] {
  return plainLines(text.replaceAll("\0", "").replaceAll("\t", "    ").trimEnd()).split("\n");
}

/** As `plain`, but line breaks stay. */
export function plainLines(text: string): string {
  return text.split(/\r?\n/).map(plain).join("\n");
}
