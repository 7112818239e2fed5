import { FIXED_EXP } from "@vspin/cells";

const { lowest, highest, whole, quadratic, rounding } = FIXED_EXP;

/**
 * Vectors of `BYTES` bytes, in the C that GCC and Clang share. Every value is a `U`, whatever its lanes hold. What that C
 * cannot say is one instruction on x86, and elsewhere a loop over the lanes. No header is read, which keeps builds quick.
 */
export const PRELUDE = `
typedef unsigned short u16; typedef unsigned u32; typedef unsigned long long u64;
#define VECTOR(name, lane, bytes) typedef lane name __attribute__((vector_size(bytes), aligned(1), may_alias))
VECTOR(U, u32, BYTES); VECTOR(I, int, BYTES); VECTOR(F, float, BYTES);
VECTOR(W, u64, BYTES); VECTOR(D, double, BYTES); VECTOR(Half, u64, BYTES / 2);
typedef u16 __attribute__((may_alias)) Entry;
#define INLINE static inline __attribute__((always_inline))
#define LANES(T, value) T r = {0}; for (u32 i = 0; i < sizeof r / sizeof r[0]; i++) r[i] = (value); return (U)r;
/* Unrolled, the lanes are joined in registers. Joined in memory, reading them back would wait for every store. */
#define GATHERED(T, value) T r = {0}; _Pragma("GCC unroll 16") \\
  for (u32 i = 0; i < sizeof r / sizeof r[0]; i++) r[i] = (value); return (U)r;
#define BY_LANE(name, T, value) INLINE U name(U a, U b) { T x = (T)a, y = (T)b; (void)y; LANES(T, value) }

#if defined __AVX2__ && (BYTES < 64 || defined __AVX512BW__)
#define X86
#define BINARY(name, code, T, value) \\
  INLINE U name(U x, U y) { U r; __asm__(code " %1, %2, %0" : "=v"(r) : "v"(x), "v"(y)); return r; }
#define UNARY(name, code, T, value) \\
  INLINE U name(U x, U unused) { U r; __asm__(code " %1, %0" : "=v"(r) : "v"(x)); return r; }
#else
#define BINARY(name, code, T, value) BY_LANE(name, T, value)
#define UNARY BINARY
#endif
#if BYTES == 64
#define ROUND "vrndscale"
#else
#define ROUND "vround"
#endif

BINARY(min_i32, "vpminsd", I, y[i] < x[i] ? y[i] : x[i])
BINARY(max_i32, "vpmaxsd", I, x[i] < y[i] ? y[i] : x[i])
BINARY(min_u32, "vpminud", U, y[i] < x[i] ? y[i] : x[i])
BINARY(max_u32, "vpmaxud", U, x[i] < y[i] ? y[i] : x[i])
BINARY(min_f32, "vminps", F, y[i] < x[i] ? y[i] : x[i])
BINARY(max_f32, "vmaxps", F, x[i] < y[i] ? y[i] : x[i])
BINARY(min_f64, "vminpd", D, y[i] < x[i] ? y[i] : x[i])
BINARY(max_f64, "vmaxpd", D, x[i] < y[i] ? y[i] : x[i])
BINARY(dot_high, "vpmaddwd", I, (x[i] >> 16) * (y[i] >> 16))
BINARY(even_signed, "vpmuldq", W, (u64)((long long)(int)x[i] * (int)y[i]))
BINARY(even_unsigned, "vpmuludq", W, (u64)(u32)x[i] * (u32)y[i])
UNARY(floor_f32, ROUND "ps $9,", F, __builtin_floorf(x[i]))
UNARY(floor_f64, ROUND "pd $9,", D, __builtin_floor(x[i]))
UNARY(sqrt_f32, "vsqrtps", F, __builtin_sqrtf(x[i]))
UNARY(sqrt_f64, "vsqrtpd", D, __builtin_sqrt(x[i]))

INLINE U all(u64 bits) { return (U)((W){0} + bits); }
INLINE U choose(U mask, U x, U y) { return (x & mask) | (y & ~mask); }

INLINE int any(U x) {
#ifdef X86
  VECTOR(Part, u32, BYTES < 32 ? BYTES : 32);
  union { U whole; Part parts[(BYTES + 31) / 32]; } v = {x};
  int found;
  __asm__("vptest %1, %1" : "=@ccnz"(found) : "x"(v.parts[0] | v.parts[BYTES / 64]));
  return found;
#else
  u64 found = 0;
  for (u32 i = 0; i < BYTES / 8; i++) found |= ((W)x)[i];
  return found != 0;
#endif
}

INLINE U entries(const char *ring) {
#ifdef X86
  U r;
  __asm__("vpmovzxwd %1, %0" : "=v"(r) : "m"(*(const Half *)ring));
  return r;
#else
  LANES(U, ((const Entry *)ring)[i])
#endif
}
INLINE U entries_f64(const char *ring) {
  VECTOR(Entries, u16, BYTES / 4); VECTOR(Widened, int, BYTES / 2);
  return (U)__builtin_convertvector(__builtin_convertvector(*(const Entries *)ring, Widened), D);
}

/* Bits 'shift' and up of each lane's 64-bit product. */
#define WIDE(even, x, y, shift, half) choose(all(0xffffffff), (U)(((W)even(x, y) + half) >> shift), \\
  (U)(((W)even((U)((W)x >> 32), (U)((W)y >> 32)) + half) << (32 - shift)))

INLINE int saturated(double x) { return x != x ? 0 : (int)(x < -0x1p31 ? -0x1p31 : x > 0x1p31 - 1 ? 0x1p31 - 1 : x); }
INLINE U to_int(U x) { LANES(I, saturated(((F)x)[i])) }
INLINE U quotient(U x, U y, double scale, double half) {
  LANES(I, saturated(__builtin_floor(((I)x)[i] * scale / ((I)y)[i] + half)))
}
INLINE U lookup(const char *table, U at) { GATHERED(U, ((const u32 *)table)[(u16)at[i]]) }
INLINE U lookup_f64(const char *table, U at) { GATHERED(W, ((const u64 *)table)[(u16)((W)at)[i]]) }

/* fixedExp of the cells package, as s16.15. */
INLINE u64 shrink(u64 x, u64 share) { return x - (x >> 32) * share - (((x & 0xffffffff) * share + ${rounding}ull) >> 32); }
INLINE u32 exp_lane(const u64 *tables, int raw) {
  if (raw > ${highest}) return 0x7fffffff;
  if (raw < ${lowest}) return 0;
  int units = (raw + 32767) >> 15, rest = units * 32768 - raw;
  u64 x = tables[units + 13], y = (u64)(rest & 2047) << 17;
  if (rest) {
    x = shrink(x, tables[${whole.length} + (rest >> 11)]);
    x = shrink(x, (u64)${quadratic[0]} + (y * ((u64)${quadratic[1]} - ((u64)${quadratic[2]} * y >> 32)) >> 32));
  }
  return x >> 17 < 0x7fffffff ? x >> 17 : 0x7fffffff;
}
static __attribute__((noinline, unused)) U fixed_exp(const char *tables, U x) {
  GATHERED(U, exp_lane((const u64 *)tables, ((I)x)[i]))
}
`;
