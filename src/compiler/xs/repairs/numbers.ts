// Repairs to numbers and BigInt.
import { atStartOf, inFunction, type Patch } from "../patch.ts";
import { including, inOpcode, replaced } from "./forms.ts";

// XS misplaced points and zeros, rounded ties upwards when reading, and took "inf" for a number.
const TEXT: readonly Patch[] = [
  replaced("xsdtoa.c", "fxNumberToString"),
  replaced("xsdtoa.c", "fxStringToNumber"),
  replaced("xsCommon.c", "fxStringToIndex"),
  replaced("xsNumber.c", "fx_parseInt"),
  including("xsNumber.c", "numbers.h"),
  {
    ...inFunction(
      "xsNumber.c",
      "fx_Number_prototype_toString",
      "default: {",
      "default: { pl_number_in_radix(the, value, radix);",
    ),
    through: "XS_STRING_KIND;",
  },
];

const ARITHMETIC: readonly Patch[] = [
  // Casting a double that an int cannot hold is undefined in C.
  inFunction("xsLexical.c", "fxGetNextNumber", "(txInteger)", "theNumber > INT32_MAX ? 0 : $&"),
  // Decrementing the least 32-bit integer wrapped around.
  inOpcode("DECREMENT", "!= -2147483647", "!= INT32_MIN"),
  // An integer was not rounded, though a float has 24 bits.
  inFunction("xsMath.c", "fx_Math_fround", "if (XS_INTEGER_KIND", "if (0 && XS_INTEGER_KIND"),
  // A subnormal was not rounded.
  inFunction("xsMath.c", "fx_Math_round", "c_isnormal(arg) && ", ""),
  including("xsMath.c", "numbers.h"),
  inFunction("xsMath.c", "fx_Math_log2", "c_log2(", "pl_log2("),
  // newlib's is one step above Math.E.
  inFunction("xsMath.c", "fx_Math_exp", "c_exp(", "mxArgv(0)->value.number == 1 ? M_E : $&"),
  replaced("xsMath.c", "fx_Math_hypot"),
];

const BIGINT: readonly Patch[] = [
  // That form of addition relies on an order of evaluation, and GCC 14 refuses its pointers.
  { file: "xsBigInt.c", find: "#if __has_builtin(__builtin_add_overflow)", replace: "#if 0" },
  // Shifts rounded wrongly, division guessed wrongly, and conversion to a number rounded twice.
  ...["lsl", "lsr", "exp", "udiv"].map((name) => replaced("xsBigInt.c", `fxBigInt_${name}`)),
  replaced("xsBigInt.c", "fxBigIntToNumber"),
  replaced("xsBigInt.c", "fxBigintToString"),
  // Taking the logarithm would link a whole library function. A digit has under 10 / 3 bits.
  atStartOf("xsBigInt.c", "fxBigIntMaximum", "return sizeof(txU4) * (1 + length * 10 / 96);"),
  // A constant string was compared as a double, and so was -0.5 as a negative zero.
  inFunction(
    "xsBigInt.c",
    "fxBigIntCompare",
    "right->kind == XS_STRING_KIND",
    "mxIsStringPrimitive(right)",
  ),
  inFunction("xsBigInt.c", "fxNumberToBigInt", "sign = 1;", "sign = number >= 1;"),
  // Negating the least 64-bit integer overflowed.
  atStartOf(
    "xsBigInt.c",
    "fxFromBigInt64",
    "fxFromBigUint64(the, slot, value < 0 ? -(txU8)value : value); slot->value.bigint.sign = value < 0; return;",
  ),
  // Wrapping a negative multiple of 2^n gave 2^n, since the zero had leading zeros.
  ...["asIntN", "asUintN"].map((name) =>
    inFunction(
      "xsBigInt.c",
      `fx_BigInt_${name}`,
      "fxBigInt_uand(the, C_NULL, arg, mask)",
      "fxBigInt_fit(the, $&)",
    ),
  ),
  // A sign alone was read as zero.
  inFunction(
    "xsBigInt.c",
    "fxStringToBigInt",
    "if (*p == 0) {",
    "if (*p == 0 && (length || !*fxSkipSpaces(s))) {",
  ),
];

export const NUMBERS: readonly Patch[] = [...TEXT, ...ARITHMETIC, ...BIGINT];
