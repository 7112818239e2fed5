import { z } from "zod";

export const count = z.int().nonnegative();

/** Any double. Unlike `z.number()`, it takes the infinities. */
export const real = z.custom<number>((value) => typeof value === "number", "expected a number");

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

/**
 * An object that is stored with exactly these fields, in snake case. Naming every field here keeps the
 * format still when a type in memory changes: the compiler or the stored sample then objects.
 */
export function fields<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const pairs = Object.keys(shape).map((name) => [name, snakeCase(name)]);
  const rename = (from: 0 | 1) => (object: object) => {
    const renamed: Record<string, unknown> = {};
    for (const pair of pairs) {
      const value = (object as Record<string, unknown>)[pair[from]];
      if (value !== undefined) renamed[pair[1 - from]] = value;
    }
    return renamed as never;
  };
  const anyObject = z.custom<object>(
    (value) => typeof value === "object" && value !== null,
    "expected a map",
  );
  return z.codec(anyObject, z.object(shape), { decode: rename(1), encode: rename(0) });
}

type Numbers = Int32Array | Uint32Array | Float32Array | Float64Array;

interface NumbersType<Array extends Numbers> {
  new (buffer: ArrayBuffer): Array;
  BYTES_PER_ELEMENT: number;
}

/** A typed array as `{type, data}`, with numpy's name for the type. Every host that runs Wasm SIMD is little-endian. */
function packed<Array extends Numbers>(type: string, Type: NumbersType<Array>) {
  const data = z.instanceof(Uint8Array).refine((bytes) => bytes.length % Type.BYTES_PER_ELEMENT === 0);
  return z.codec(
    z.object({ type: z.literal(type), data }),
    z.custom<Array>((value) => value instanceof Type),
    {
      // A copy, since the bytes lie at any alignment in their frame.
      decode: (stored) => new Type(new Uint8Array(stored.data).buffer),
      encode: (values) => ({
        type,
        data: Buffer.from(values.buffer as ArrayBuffer, values.byteOffset, values.byteLength),
      }),
    },
  );
}

export const uint32s = packed<Uint32Array>("uint32", Uint32Array);
export const float64s = packed<Float64Array>("float64", Float64Array);
export const anyNumbers = z.union([
  packed<Int32Array>("int32", Int32Array),
  uint32s,
  packed<Float32Array>("float32", Float32Array),
  float64s,
]);

export const warning = fields({ code: z.string(), message: z.string(), note: z.boolean().optional() });
