/** The toolchain's counters that are an extreme or a position, and not a count. */
const NOT_A_COUNT = /^(max|last|latest|earliest|entries|error)/i;

/** One core's or router's provenance. A core counts on from run to run, and starts again when it is loaded. */
export class Counters {
  private banked: Record<string, number> = {};
  private readonly present = new Map<string, number>();

  set(name: string, value: number): void {
    this.present.set(name, value);
  }

  /** Call when the board has begun to count from 0 again. */
  restart(): void {
    this.banked = this.totals();
    this.present.clear();
  }

  /** Those that are 0 are left out. */
  totals(): Record<string, number> {
    const totals = { ...this.banked };
    for (const [name, value] of this.present) {
      const earlier = totals[name] ?? 0;
      if (value !== 0) totals[name] = NOT_A_COUNT.test(name) ? Math.max(earlier, value) : earlier + value;
    }
    return totals;
  }
}
