import { InputError } from "@vspin/base";
import { FIXED_EXP, programOf, type Quantity } from "@vspin/cells";
import { cannotHold, encode } from "./formats.ts";
import { asRead, givenPerHeld } from "./given-state.ts";
import { type Layout, RANDOM_WORDS, readValue, roundUp, STRIDE_BYTES, writeValue } from "./layout.ts";
import type { Column, Kernel, KernelPlan } from "./types.ts";
import { Doubles, tableEntries, type Values, valueAt } from "./values.ts";

/** Fills the tables, and gives the part of a kernel that writes parameters and state. */
export function bindStorage(
  plan: KernelPlan,
  layout: Layout,
  memory: WebAssembly.Memory,
  tablesAddress: number,
): Omit<Kernel, "update"> {
  const program = programOf(plan);
  const tables = tableEntries(plan);

  function write(
    base: number,
    column: Column,
    quantity: Quantity,
    values: Values,
    count: number,
    room: number,
  ) {
    const view = new DataView(memory.buffer);
    for (let i = 0; i < room; i++) {
      const value = valueAt(values, Math.min(i, count - 1));
      const stored = encode(value, column, quantity.rounding.constants);
      if (Number.isNaN(stored))
        throw new InputError(plan.model.name, cannotHold(quantity.name, value, column));
      writeValue(view, base + column.offset + i * layout.width, column.type, stored);
    }
  }

  /** The spare lanes after the count copy the last neuron, so that they stay on the kernel's usual path. */
  function store(
    core: number,
    count: number,
    quantities: Quantity[],
    get: (name: string) => Values | undefined,
  ) {
    for (const quantity of quantities) {
      const [column, values] = [layout.columns.get(quantity.name), get(quantity.name)];
      if (column === undefined || values === undefined) continue;
      write(core, column, quantity, values, count, roundUp(count, STRIDE_BYTES / layout.width));
    }
  }

  if (plan.arithmetic === "s16.15") {
    const view = new DataView(memory.buffer, tablesAddress);
    for (const [i, entry] of [...FIXED_EXP.whole, ...FIXED_EXP.sixteenths].entries())
      view.setBigInt64(8 * i, entry, true);
  }
  for (const table of program.tables) {
    const [column, entries] = [layout.tables.get(table.name), tables.get(table.name)];
    if (column && entries) write(tablesAddress, column, table, entries, table.size, table.size);
  }

  return {
    setParameters(core, count, parameters) {
      const doubles = new Doubles(plan, tables, count, parameters);
      store(core, count, [...program.parameters, ...program.constants], (name) => {
        const values = doubles.get(name);
        return typeof values === "number" ? undefined : values;
      });
    },
    resetState(core, count, parameters, initial) {
      const doubles = new Doubles(plan, tables, count, parameters).addState(asRead(plan, initial));
      store(core, count, program.state, (name) => doubles.get(name));
    },
    setState(core, count, values) {
      const read = asRead(plan, values);
      store(core, count, program.state, (name) => read[name]);
    },
    getState(core, count, name) {
      const view = new DataView(memory.buffer, core);
      const { offset, type, unit } = layout.columns.get(name) as Column;
      const scale = unit * givenPerHeld(plan, name);
      return new Float64Array(count).map((_, i) => scale * readValue(view, offset + i * layout.width, type));
    },
    seed(core, count, words) {
      const view = new DataView(memory.buffer, core);
      RANDOM_WORDS.forEach((name, word) => {
        const column = layout.columns.get(name);
        if (column === undefined) return;
        for (let i = 0; i < count; i++)
          view.setUint32(column.offset + i * layout.width, words[4 * i + word], true);
      });
    },
  };
}
