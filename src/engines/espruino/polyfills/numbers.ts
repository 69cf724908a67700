// See language.ts.

/** @provides Math.imul */
export function installImul(): void {
  Math.imul = (a, b) => ((a & 0xffff) * (b | 0) + (((a >>> 16) * (b | 0)) << 16)) | 0;
}

/** @provides Math.clz32 */
export function installClz32(): void {
  Math.clz32 = (value) => {
    let zeros = 32;
    for (let rest = value >>> 0; rest !== 0; rest >>>= 1) zeros--;
    return zeros;
  };
}

/** @provides Math.fround */
export function installFround(): void {
  Math.fround = (value) => new Float32Array([value])[0];
}

/** @provides Math.trunc */
export function installTrunc(): void {
  Math.trunc = (value) => (value < 0 ? Math.ceil(value) : Math.floor(value));
}

/** @provides Math.pow */
export function installPow(): void {
  // The engine's goes through logarithms, so that even 2 ** 32 is not whole.
  const approximate = Math.pow;
  Math.pow = (base, exponent) => {
    if ((exponent | 0) !== exponent) return approximate(base, exponent);
    let power = 1;
    for (let bits = Math.abs(exponent); bits > 0; bits >>>= 1, base *= base) {
      if (bits & 1) power *= base;
    }
    return exponent < 0 ? 1 / power : power;
  };
}

/** @repairs Math.round */
export function installRound(): void {
  // The engine's takes a negative half away from zero.
  Math.round = (value) => {
    const below = Math.floor(value);
    return value - below >= 0.5 ? below + 1 : below;
  };
}

/** @provides Number.isFinite Number.isNaN Number.isInteger Number.isSafeInteger */
export function installNumberTests(): void {
  Number.isFinite = (value) => typeof value === "number" && isFinite(value);
  Number.isNaN = (value) => typeof value === "number" && isNaN(value);
  Number.isInteger = (value) => Number.isFinite(value) && Math.floor(value as number) === value;
  Number.isSafeInteger = (value) => Number.isInteger(value) && Math.abs(value as number) < 2 ** 53;
}

/** @provides Number.MAX_SAFE_INTEGER Number.MIN_SAFE_INTEGER Number.EPSILON */
export function installNumberLimits(): void {
  const limits = Number as unknown as Record<string, number>;
  limits.MAX_SAFE_INTEGER = 9007199254740991;
  limits.MIN_SAFE_INTEGER = -9007199254740991;
  limits.EPSILON = 1 / 4503599627370496;
}
