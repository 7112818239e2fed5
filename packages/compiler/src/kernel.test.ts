import { BACKENDS } from "./backends.ts";
import { testSameBits } from "./same-bits.fixture.ts";

testSameBits(BACKENDS.wasm);
