// Typed arrays and DataViews: a pointer and a length.
#ifndef PL_ARRAYS_H
#define PL_ARRAYS_H

#define PL_FOR_ARRAY_CLASSES(X)                                                       \
  X(Int8Array, int8_t) X(Uint8Array, uint8_t) X(Uint8ClampedArray, uint8_t)           \
  X(Int16Array, int16_t) X(Uint16Array, uint16_t) X(Int32Array, int32_t)              \
  X(Uint32Array, uint32_t) X(Float32Array, float) X(Float64Array, double) X(DataView, uint8_t)

#define PL_DEFINE_ARRAY(Class, Element) \
  typedef struct {                      \
    Element* data;                      \
    int32_t length;                     \
  } pl_##Class;
PL_FOR_ARRAY_CLASSES(PL_DEFINE_ARRAY)

/** What a field can hold. The arrays come first, and all references before the rest. */
enum {
#define PL_ARRAY_TYPE(Class, Element) PL_TYPE_##Class,
  PL_FOR_ARRAY_CLASSES(PL_ARRAY_TYPE)
  PL_TYPE_text, PL_TYPE_any, PL_TYPE_plain, PL_TYPE_list, PL_TYPE_object,
  PL_TYPE_boolean, PL_TYPE_choice, PL_TYPE_int32, PL_TYPE_uint32, PL_TYPE_int64, PL_TYPE_float,
};

/** What native code needs of an array: to write to it, or that it is all of its buffer. */
enum { PL_WRITTEN = 1, PL_WHOLE = 2 };

/** An array of any class, with its length in bytes. */
typedef pl_DataView pl_bytes;

#define PL_AS_ARRAY(Class, bytes)                                                            \
  ({                                                                                         \
    pl_bytes pl_all = (bytes);                                                               \
    (pl_##Class){(void*)pl_all.data, (uint32_t)pl_all.length / sizeof(*(pl_##Class){0}.data)}; \
  })
#define PL_TABLE(Class, name, length) ((pl_##Class){(void*)name, length})
#define PL_NEW_ARRAY(Class, count, site)                                                    \
  ({                                                                                        \
    int32_t pl_count = (count);                                                             \
    (pl_##Class){pl_new_scratch(pl_count, sizeof(*(pl_##Class){0}.data), site), pl_count};  \
  })

PL_INLINE int32_t pl_index(uint32_t index, uint32_t length, uint32_t site) {
  PL_REQUIRE(index < length, PL_INDEX | site);
  // Saying so lets the overflow check of a following `index + 1` go.
  if (index >= 1u << 28) __builtin_unreachable();
  return index;
}

PL_INLINE uint32_t pl_wide_index(int64_t index) { return index == (int32_t)index ? (uint32_t)index : UINT32_MAX; }

/** An argument such as `slice` takes, as a position from 0 to `length`. */
PL_INLINE int32_t pl_position(int32_t position, int32_t length, bool wraps) {
  if (position < 0 && wraps) position += length;
  return position < 0 ? 0 : position > length ? length : position;
}

#define PL_SUBARRAY(array, start, end) \
  ((__typeof__(array)){(array).data + (start), (end) > (start) ? (end) - (start) : 0})
#define PL_MOVE(target, source, count) __builtin_memmove(target, source, (count) * sizeof(*(source)))
#define PL_OVERLAP(a, b) \
  ((char*)(a).data < (char*)((b).data + (b).length) && (char*)(b).data < (char*)((a).data + (a).length))

#define PL_FILL(array, value)                                                      \
  do {                                                                             \
    if (sizeof(value) == 1) {                                                      \
      __builtin_memset((array).data, value, (array).length);                       \
    } else {                                                                       \
      for (int32_t pl_i = 0; pl_i < (array).length; pl_i++) (array).data[pl_i] = value; \
    }                                                                              \
  } while (0)

#define PL_REVERSE(array)                                                          \
  for (int32_t pl_i = 0, pl_j = (array).length - 1; pl_i < pl_j; pl_i++, pl_j--) { \
    __typeof__(*(array).data) pl_item = (array).data[pl_i];                        \
    (array).data[pl_i] = (array).data[pl_j];                                       \
    (array).data[pl_j] = pl_item;                                                  \
  }

// DataView. Bytes go one at a time, as a Cortex-M0+ faults on an unaligned word.

PL_INLINE pl_DataView pl_new_view(void* data, int32_t size, int32_t start, int32_t count,
                                  uint32_t site) {
  PL_REQUIRE(start >= 0 && count >= 0 && start <= size - count, PL_INDEX | site);
  return (pl_DataView){(uint8_t*)data + start, count};
}

/** The bytes of a view as elements, which JavaScript too wants aligned. */
#define PL_RETYPE(Class, view, site)                                                                      \
  (PL_REQUIRE(((uintptr_t)(view).data | (view).length) % sizeof(*(pl_##Class){0}.data) == 0, PL_INDEX | site), \
   PL_AS_ARRAY(Class, view))

PL_INLINE uint8_t* pl_view_at(pl_DataView view, int32_t offset, int32_t size, uint32_t site) {
  PL_REQUIRE(offset >= 0 && offset <= view.length - size, PL_INDEX | site);
  return view.data + offset;
}

PL_INLINE uint32_t pl_get_bytes(const uint8_t* at, int size, bool is_little) {
  if (size == 1) return at[0];
  if (size == 2) return is_little ? at[0] | at[1] << 8 : at[0] << 8 | at[1];
  return is_little ? at[0] | at[1] << 8 | at[2] << 16 | (uint32_t)at[3] << 24
                   : (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
}

PL_INLINE void pl_put_bytes(uint8_t* at, int size, bool is_little, uint32_t value) {
  if (!is_little) value = __builtin_bswap32(value) >> (32 - 8 * size);
  at[0] = value;
  if (size > 1) at[1] = value >> 8;
  if (size > 2) at[2] = value >> 16, at[3] = value >> 24;
}

typedef union {
  float number;
  uint32_t bits;
} pl_single;

typedef union {
  double number;
  uint64_t bits;
} pl_double;

PL_INLINE float pl_get_float(const uint8_t* at, int size, bool is_little) {
  return (pl_single){.bits = pl_get_bytes(at, size, is_little)}.number;
}

PL_INLINE void pl_put_float(uint8_t* at, int size, bool is_little, float value) {
  pl_put_bytes(at, size, is_little, (pl_single){value}.bits);
}

PL_INLINE double pl_get_double(const uint8_t* at, int size, bool is_little) {
  uint64_t first = pl_get_bytes(at, size / 2, is_little);
  uint64_t second = pl_get_bytes(at + size / 2, size / 2, is_little);
  return (pl_double){.bits = is_little ? second << 32 | first : first << 32 | second}.number;
}

PL_INLINE void pl_put_double(uint8_t* at, int size, bool is_little, double value) {
  uint64_t bits = (pl_double){value}.bits;
  pl_put_bytes(at, size / 2, is_little, is_little ? bits : bits >> 32);
  pl_put_bytes(at + size / 2, size / 2, is_little, is_little ? bits >> 32 : bits);
}

#endif
