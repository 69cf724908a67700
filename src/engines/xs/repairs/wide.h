// Unsigned integers of many digits, for exact conversion between doubles and text.
#ifndef PL_WIDE_H
#define PL_WIDE_H

#include <stdbool.h>
#include <stdint.h>

/** The least limb comes first. They have 16 bits since the Cortex-M0+ has no long multiply. */
typedef struct {
  uint16_t* limbs;
  int count;
} Wide;

void pl_wide_set(Wide* wide, uint64_t value);
/** `factor` and `addend` must be below 2^16. */
void pl_wide_multiply_add(Wide* wide, uint32_t factor, uint32_t addend);
/** Multiplies by 5^fives and by 2^twos, taking a negative power as none. */
void pl_wide_scale(Wide* wide, int fives, int twos);
int pl_wide_compare(const Wide* a, const Wide* b);
/** Compares a + b with c. */
int pl_wide_compare_sum(const Wide* a, const Wide* b, const Wide* c);
/** Leaves the remainder in `a`. For small quotients. */
int pl_wide_divide(Wide* a, const Wide* b);
int pl_wide_bits(const Wide* wide);

#endif
