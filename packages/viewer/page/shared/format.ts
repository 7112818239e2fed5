const short = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const exact = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 10 });

/** Three significant figures, or the whole number where that has more. */
export function rounded(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(2).replace(/\.?0+e/, "e");
  return (Math.abs(value) >= 1000 ? whole : short).format(value || 0);
}

/** For ticks and times, where neighbours must differ however far the axis is zoomed. */
export function precise(value: number): string {
  return Math.abs(value) < 1e-4 ? rounded(value) : exact.format(value);
}
