// Numbers to and from text, exactly as ECMA-262 and Node have them.
#ifndef PL_NUMBERS_H
#define PL_NUMBERS_H

#include "xsAll.h"

typedef union {
  double value;
  uint64_t bits;
} DoubleBits;

/** The value 0.digits times 10^point. The digits are characters, and zeros follow them. */
typedef struct {
  int count, point;
  char digits[124];
} Decimal;

/** The fewest digits that read back as `magnitude`. */
void pl_fewest_digits(double magnitude, Decimal* decimal);
/** Keeps `count` digits, rounding a half upwards. */
void pl_round_decimal(Decimal* decimal, int count);
/** Writes all the whole part and `places` digits of the fraction, and gives the end. */
char* pl_put_fixed(char* out, const Decimal* decimal, int places);

/** The double nearest to mantissa * 2^exponent, or to a little more than that if `inexact`. */
double pl_nearest_double(uint64_t mantissa, int exponent, bool inexact);
/** 0 to 35, or more if `character` is neither a digit nor a letter. */
unsigned pl_digit_value(int character);
/** Reads the digits of `radix` at `*text`, and moves past them. NaN if there are none. */
double pl_read_integer(const char** text, unsigned radix);

/** Stores a whole number as the engine's integer, on which it is much faster. */
void pl_set_number(txSlot* slot, double value);
/** A whole number for an index or a count. One far too large stays so, and does not wrap. */
txInteger pl_to_position(txMachine* the, txSlot* slot);
/** Exact for powers of two, which newlib's is not. */
double pl_log2(double value);
/** Sets the result to a number that is finite and not zero, in any radix. */
void pl_number_in_radix(txMachine* the, double value, int radix);

#endif
