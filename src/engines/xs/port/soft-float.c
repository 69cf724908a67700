// Double-precision arithmetic for the Cortex-M0+, exact to IEEE 754 with rounding to nearest. It is
// a quarter of the size of GCC's, which matters in RAM, and quicker. See also soft-float-usual.S.
#ifdef __ARM_ARCH_6M__
#include <stdbool.h>
#include <stdint.h>

// The run-time ABI passes a double as it does a 64-bit integer.
typedef uint64_t Double;

#define IN_RAM(name) __attribute__((section(".ram_text." #name))) name
#define SIGN ((Double)1 << 63)
#define INFINITE ((Double)0x7ff << 52)
#define NOT_A_NUMBER ((Double)0xfff << 51)
#define HIDDEN_BIT ((uint64_t)1 << 52)
#define BIAS 1023

#define MAGNITUDE(value) ((value) & ~SIGN)
#define IS_FINITE(value) (((uint32_t)((value) >> 32) << 1) < 0xffe00000)

/** Gives the mantissa of a finite number other than zero, with its leading one at bit 52. */
static uint64_t IN_RAM(unpack)(Double value, int* exponent) {
  uint64_t mantissa = value & (HIDDEN_BIT - 1);
  *exponent = value >> 52 & 0x7ff;
  if (*exponent) return mantissa | HIDDEN_BIT;
  for (*exponent = 1; mantissa < HIDDEN_BIT; --*exponent) mantissa <<= 1;
  return mantissa;
}

/** Rounds `mantissa` * 2^(exponent - BIAS - 55), whose bit 0 stands for all that was cut off. */
static Double IN_RAM(pack)(Double sign, int exponent, uint64_t mantissa) {
  if (exponent < -60) return sign;
  for (; !(mantissa >> 55) && exponent > 1; exponent--) mantissa <<= 1;
  for (; mantissa >> 56 || exponent < 1; exponent++) mantissa = mantissa >> 1 | (mantissa & 1);
  if (exponent >= 0x7ff) return sign | INFINITE;
  mantissa = (mantissa + 3 + (mantissa >> 3 & 1)) >> 3;
  return sign | (((Double)(exponent - 1) << 52) + mantissa);
}

/** For any operands, of which `a` has the greater magnitude. */
Double IN_RAM(pl_add_any)(Double a, Double b) {
  if (!IS_FINITE(a)) return (a ^ b) == SIGN ? NOT_A_NUMBER : a;
  if (!MAGNITUDE(b)) return MAGNITUDE(a) ? a : a & b;
  if ((a ^ b) == SIGN) return 0;
  int exponent, lesser;
  uint64_t x = unpack(a, &exponent) << 3, y = unpack(b, &lesser) << 3;
  for (; lesser < exponent && y > 1; lesser++) y = y >> 1 | (y & 1);
  return pack(a & SIGN, exponent, (a ^ b) & SIGN ? x - y : x + y);
}

Double IN_RAM(pl_multiply_any)(Double a, Double b) {
  Double sign = (a ^ b) & SIGN, x = MAGNITUDE(a), y = MAGNITUDE(b);
  if (!IS_FINITE(x) || !IS_FINITE(y)) {
    return x > INFINITE || y > INFINITE || !x || !y ? NOT_A_NUMBER : sign | INFINITE;
  }
  if (!x || !y) return sign;
  int left, right;
  uint64_t product = 0;
  x = unpack(x, &left) << 4;
  for (y = unpack(y, &right); y; y >>= 1) product = (product >> 1 | (product & 1)) + (y & 1 ? x : 0);
  return pack(sign, left + right - BIAS - 1, product);
}

__attribute__((optimize("O2"))) Double IN_RAM(__aeabi_ddiv)(Double a, Double b) {
  Double sign = (a ^ b) & SIGN, x = MAGNITUDE(a), y = MAGNITUDE(b);
  if (!IS_FINITE(x) || !IS_FINITE(y) || !x || !y) {
    return x > INFINITE || y > INFINITE || x == y ? NOT_A_NUMBER : x < y ? sign : sign | INFINITE;
  }
  int left, right;
  uint64_t rest = unpack(x, &left), divisor = unpack(y, &right), quotient = 0;
  if (rest < divisor) rest <<= 1, left--;
  // Eleven bits at a time, each guessed too low by less than 1.5, which the next guess makes up.
  uint32_t low = divisor, high = divisor >> 32, inverse = 0x80000000 / ((high >> 5) + 1);
  for (int i = 0; i < 5; i++) {
    uint32_t digit = (uint32_t)(rest >> 39) * inverse >> 18;
    rest = (rest << 11) - ((uint64_t)(digit * high) << 32 | digit * (low & 0xffff));
    rest -= (uint64_t)(digit * (low >> 16)) << 16;
    quotient = (quotient << 11) + digit;
  }
  if (rest >= divisor) rest -= divisor, quotient++;
  return pack(sign, left - right + BIAS, quotient | (rest != 0));
}

enum { LESS = 1, EQUAL = 2, GREATER = 4, UNORDERED = 8 };

__attribute__((noinline)) static int IN_RAM(order)(Double a, Double b) {
  if (MAGNITUDE(a) > INFINITE || MAGNITUDE(b) > INFINITE) return UNORDERED;
  if (a == b || !MAGNITUDE(a | b)) return EQUAL;
  return ((int64_t)a < (int64_t)b) != (bool)(a & b & SIGN) ? LESS : GREATER;
}

int IN_RAM(__aeabi_dcmplt)(Double a, Double b) { return order(a, b) == LESS; }
int IN_RAM(__aeabi_dcmple)(Double a, Double b) { return (order(a, b) & (LESS | EQUAL)) != 0; }
int IN_RAM(__aeabi_dcmpeq)(Double a, Double b) { return order(a, b) == EQUAL; }
int IN_RAM(__aeabi_dcmpge)(Double a, Double b) { return (order(a, b) & (GREATER | EQUAL)) != 0; }
int IN_RAM(__aeabi_dcmpgt)(Double a, Double b) { return order(a, b) == GREATER; }
int IN_RAM(__aeabi_dcmpun)(Double a, Double b) { return order(a, b) == UNORDERED; }
#endif
