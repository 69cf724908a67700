#include "wide.h"

void pl_wide_set(Wide* wide, uint64_t value) {
  for (wide->count = 0; value; value >>= 16) wide->limbs[wide->count++] = value;
}

void pl_wide_multiply_add(Wide* wide, uint32_t factor, uint32_t carry) {
  for (uint16_t *limb = wide->limbs, *end = limb + wide->count; limb < end; limb++) {
    carry += *limb * factor;
    *limb = carry;
    carry >>= 16;
  }
  if (carry) wide->limbs[wide->count++] = carry;
}

void pl_wide_scale(Wide* wide, int fives, int twos) {
  for (; fives >= 6; fives -= 6) pl_wide_multiply_add(wide, 15625, 0);
  for (; fives > 0; fives--) pl_wide_multiply_add(wide, 5, 0);
  for (; twos > 0; twos -= 15) pl_wide_multiply_add(wide, 1 << (twos < 15 ? twos : 15), 0);
}

int pl_wide_compare(const Wide* a, const Wide* b) {
  int difference = a->count - b->count;
  for (int i = a->count; !difference && i--;) difference = a->limbs[i] - b->limbs[i];
  return difference;
}

static int limb_of(const Wide* wide, int index) {
  return index < wide->count ? wide->limbs[index] : 0;
}

int pl_wide_compare_sum(const Wide* a, const Wide* b, const Wide* c) {
  if (a->count > c->count || b->count > c->count) return 1;
  // The lower limbs can add less than 2 to this, and take away less than 1.
  int difference = 0;
  for (int i = c->count; i-- && (difference == 0 || difference == -1);) {
    difference = difference * 0x10000 + limb_of(a, i) + limb_of(b, i) - c->limbs[i];
  }
  return difference;
}

int pl_wide_divide(Wide* a, const Wide* b) {
  int quotient = 0;
  for (; pl_wide_compare(a, b) >= 0; quotient++) {
    int borrow = 0;
    for (int i = 0; i < a->count; i++) {
      borrow += a->limbs[i] - (i < b->count ? b->limbs[i] : 0);
      a->limbs[i] = borrow;
      borrow >>= 16;
    }
    while (a->count && !a->limbs[a->count - 1]) a->count--;
  }
  return quotient;
}

int pl_wide_bits(const Wide* wide) {
  return wide->count ? wide->count * 16 + 16 - __builtin_clz(wide->limbs[wide->count - 1]) : 0;
}
