import type { Separator } from "./cells.ts";

const [TAB, SPACE, PLUS, MINUS, POINT, ZERO, NINE, LOWER_E, UPPER_E] = Array.from("\t +-.09eE", (one) =>
  one.charCodeAt(0),
);
/** Every one of these is exact in a double, so one division rounds correctly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * The quick way through the usual row, without making strings: exactly `into.length` plain numbers.
 * Returns false for any other line, which then needs a closer look.
 */
export function scanNumbers(text: string, separator: Separator, into: Float64Array): boolean {
  const mark = separator.charCodeAt(0);
  let at = pastSpaces(text, 0, mark);
  for (let column = 0; column < into.length; column++) {
    const end = scanNumber(text, at, into, column);
    if (end < 0) return false;
    at = pastSpaces(text, end, mark);
    if (at === text.length) return column === into.length - 1;
    if (mark === SPACE ? at === end : text.charCodeAt(at++) !== mark) return false;
    at = pastSpaces(text, at, mark);
  }
  return at === text.length;
}

function pastSpaces(text: string, start: number, mark: number): number {
  let at = start;
  while (
    at < text.length &&
    (text.charCodeAt(at) === SPACE || (mark === SPACE && text.charCodeAt(at) === TAB))
  )
    at++;
  return at;
}

/** Returns where the number ends, or -1 if there is none. */
function scanNumber(text: string, start: number, into: Float64Array, column: number): number {
  let digits = 0;
  let whole = 0;
  let point = -1;
  let isSimple = true;
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= NINE) {
      whole = whole * 10 + (code - ZERO);
      digits++;
    } else if (code === POINT && point < 0) point = digits;
    else if (code === LOWER_E || code === UPPER_E || code === MINUS || code === PLUS) isSimple = false;
    else break;
  }
  const isExact = isSimple && digits <= 15;
  into[column] = isExact
    ? whole / POWERS_OF_TEN[point < 0 ? 0 : digits - point]
    : Number(text.slice(start, at));
  return digits > 0 && Number.isFinite(into[column]) ? at : -1;
}
