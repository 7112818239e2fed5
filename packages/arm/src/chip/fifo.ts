/** A queue of records of a few numbers each, which grows as needed and makes no garbage. */
export class Fifo {
  length = 0;
  private values = new Float64Array(0);
  private head = 0;

  /** Field 0 to 3 of a record, counted from the oldest. */
  peek(field: number, record = 0): number {
    return this.values[(this.head + 4 * record + field) & (this.values.length - 1)];
  }

  push(a: number, b = 0, c = 0, d = 0): void {
    if (4 * this.length === this.values.length) this.grow();
    const { values } = this;
    const at = (this.head + 4 * this.length++) & (values.length - 1);
    values[at] = a;
    values[at + 1] = b;
    values[at + 2] = c;
    values[at + 3] = d;
  }

  shift(): void {
    this.head = (this.head + 4) & (this.values.length - 1);
    this.length--;
  }

  private grow(): void {
    const { values, head } = this;
    this.values = new Float64Array(Math.max(8, 2 * values.length));
    this.values.set(values.subarray(head));
    this.values.set(values.subarray(0, head), values.length - head);
    this.head = 0;
  }
}
