// Strings, read where the engine holds them: each UTF-16 unit as UTF-8, with NUL as C0 80.
#ifndef PL_TEXT_H
#define PL_TEXT_H

/** `length` is in UTF-16 units and `size` in bytes, so they are equal for ASCII. */
typedef struct {
  const char* data;
  int32_t length;
  int32_t size;
} pl_text;

#define PL_DIGITS 12
#define PL_NUMBER_TEXT 32

PL_INLINE bool pl_continues(char byte) { return (byte & 0xc0) == 0x80; }

PL_PURE pl_text pl_measure(const char* data) {
  const char* end = data;
  // Plain ASCII goes a word at a time. A word that has the string's end in it is all readable.
  while ((uintptr_t)end % 4 && (signed char)*end > 0) end++;
  if ((uintptr_t)end % 4 == 0) {
    typedef uint32_t __attribute__((may_alias)) word;
    uint32_t ones = 0x01010101, tops = 0x80808080;
    __asm__("" : "+r"(ones), "+r"(tops));  // Keeps both in registers.
    const word* at = (const word*)end;
#pragma GCC unroll 4
    while (!((*at | (*at - ones)) & tops)) at++;
    end = (const char*)at;
    while ((signed char)*end > 0) end++;
  }
  int32_t continuations = 0;
  for (; *end; end++) continuations += pl_continues(*end);
  return (pl_text){data, end - data - continuations, end - data};
}

PL_PURE int32_t pl_find_unit(const char* data, int32_t size, int32_t index) {
  int32_t at = 0;
  while (index-- > 0) {
    do at++;
    while (at < size && pl_continues(data[at]));
  }
  return at;
}

/** Where the unit at `index`, from 0 to the length, begins. */
PL_INLINE int32_t pl_unit_offset(pl_text text, int32_t index) {
  return text.length == text.size ? index : pl_find_unit(text.data, text.size, index);
}

PL_PURE int32_t pl_decode_unit(const char* data, int32_t size, int32_t index) {
  const uint8_t* at = (const uint8_t*)data + pl_find_unit(data, size, index);
  if (at[0] < 0x80) return at[0];
  if (at[0] < 0xe0) return (at[0] & 0x1f) << 6 | (at[1] & 0x3f);
  return (at[0] & 0xf) << 12 | (at[1] & 0x3f) << 6 | (at[2] & 0x3f);
}

PL_INLINE int32_t pl_unit(pl_text text, int32_t index) {
  if (__builtin_expect(text.length == text.size, 1)) return (uint8_t)text.data[index];
  return pl_decode_unit(text.data, text.size, index);
}

/** Empty unless `start` < `end` <= the length. */
PL_INLINE pl_text pl_substring(pl_text text, uint32_t start, uint32_t end) {
  if (start >= end || end > (uint32_t)text.length) return (pl_text){"", 0, 0};
  int32_t from = pl_unit_offset(text, start);
  return (pl_text){text.data + from, end - start, pl_unit_offset(text, end) - from};
}

PL_INLINE bool pl_same_text(pl_text a, pl_text b) {
  return a.size == b.size && __builtin_memcmp(a.data, b.data, a.size) == 0;
}

PL_PURE int32_t pl_compare_text(pl_text a, pl_text b) {
  for (int32_t i = 0; i < a.length && i < b.length; i++) {
    int32_t difference = pl_unit(a, i) - pl_unit(b, i);
    if (difference) return difference;
  }
  return a.length - b.length;
}

PL_PURE bool pl_has_text_at(pl_text text, pl_text part, int32_t index) {
  if (index < 0 || index > text.length - part.length) return false;
  return pl_same_text(pl_substring(text, index, index + part.length), part);
}

PL_PURE int32_t pl_find_text(pl_text text, pl_text part, int32_t index, int32_t step) {
  bool is_ascii = text.length == text.size && part.size > 0;
  for (; index >= 0 && index <= text.length; index += step) {
    if (is_ascii && text.data[index] != part.data[0]) continue;
    if (pl_has_text_at(text, part, index)) return index;
  }
  return -1;
}

PL_INLINE bool pl_is_space(int32_t unit) {
  if (unit < 0x80) return unit == ' ' || (unit >= 9 && unit <= 13);
  return unit == 0xa0 || unit == 0x1680 || (unit >= 0x2000 && unit <= 0x200a) || unit == 0x2028 ||
         unit == 0x2029 || unit == 0x202f || unit == 0x205f || unit == 0x3000 || unit == 0xfeff;
}

PL_PURE pl_text pl_trim(pl_text text) {
  int32_t start = 0, end = text.length;
  while (start < end && pl_is_space(pl_unit(text, start))) start++;
  while (start < end && pl_is_space(pl_unit(text, end - 1))) end--;
  return pl_substring(text, start, end);
}

/** The position of `text` among `choices`, or -1. */
PL_PURE int32_t pl_find_choice(pl_text text, const pl_text* choices, int32_t count) {
  while (count-- > 0 && !pl_same_text(text, choices[count])) continue;
  return count;
}

PL_INLINE uint8_t pl_choose(pl_text text, const pl_text* choices, int32_t count, uint32_t site) {
  int32_t index = pl_find_choice(text, choices, count);
  PL_REQUIRE(index >= 0, PL_WRONG_TYPE | site);
  return index;
}

/** @param room has space for the text and its end. */
PL_INLINE const char* pl_terminated(pl_text text, char* room) {
  __builtin_memcpy(room, text.data, text.size);
  room[text.size] = 0;
  return room;
}

PL_SLOW double pl_parse_int(pl_text given, int32_t radix, uint32_t site) {
  pl_text text = pl_trim(given);
  const char *at = text.data, *end = at + text.size;
  bool is_negative = at < end && *at == '-';
  if (at < end && (*at == '-' || *at == '+')) at++;
  bool has_prefix = end - at >= 2 && at[0] == '0' && (at[1] | 0x20) == 'x';
  if (has_prefix && (radix == 0 || radix == 16)) at += 2, radix = 16;
  if (radix == 0) radix = 10;
  const char* first = at;
  int64_t value = 0;
  for (; at < end && radix >= 2 && radix <= 36; at++) {
    uint32_t letter = (*at | 0x20) - 'a';
    int32_t digit = *at >= '0' && *at <= '9' ? *at - '0' : letter < 26 ? (int32_t)letter + 10 : 36;
    if (digit >= radix) break;
    value = pl_exact(value * radix + digit, site);
  }
  return at == first ? __builtin_nan("") : is_negative ? -pl_to_double(value) : pl_to_double(value);
}

/** Subtracts instead of dividing, which a Cortex-M0+ cannot do. */
PL_SLOW const char* pl_decimal(int32_t value, char digits[PL_DIGITS]) {
  static const uint32_t powers[] = {1,      10,      100,      1000,      10000,
                                    100000, 1000000, 10000000, 100000000, 1000000000};
  char* end = digits;
  uint32_t rest = value < 0 ? -(uint32_t)value : (uint32_t)value;
  if (value < 0) *end++ = '-';
  int place = 0;
  while (place < 9 && rest >= powers[place + 1]) place++;
  for (; place >= 0; place--) {
    char digit = '0';
    for (; rest >= powers[place]; rest -= powers[place]) digit++;
    *end++ = digit;
  }
  *end = 0;
  return digits;
}

#define PL_BINARY_DIGITS 56

/** @param room is as long as the digits of 2^53 in this radix need, and two more. */
PL_SLOW const char* pl_in_radix(int64_t value, uint32_t radix, char* room) {
  PL_REQUIRE(radix >= 2 && radix <= 36, PL_INDEX);
  char* start = room + (radix < 10 ? PL_BINARY_DIGITS : PL_NUMBER_TEXT) - 1;
  int64_t rest = pl_abs(value);
  *start = 0;
  do *--start = "0123456789abcdefghijklmnopqrstuvwxyz"[pl_remainder(rest, radix, 0)];
  while ((rest = pl_divide_trunc(rest, radix, 0)));
  if (value < 0) *--start = '-';
  return start;
}

#define pl_wide_decimal(value, room) pl_in_radix(value, 10, room)

PL_INLINE pl_text pl_from_unit(uint16_t unit, char room[4]) {
  int size = unit >= 0x800 ? 3 : unit >= 0x80 || unit == 0 ? 2 : 1;
  room[0] = size == 3 ? 0xe0 | unit >> 12 : size == 2 ? 0xc0 | unit >> 6 : unit;
  for (int i = 1; i < size; i++) room[i] = 0x80 | (unit >> 6 * (size - 1 - i) & 0x3f);
  return (pl_text){room, 1, size};
}

#endif
