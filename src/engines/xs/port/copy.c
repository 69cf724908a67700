// memcpy and memmove for the Cortex-M0+. newlib's go by bytes unless both addresses are aligned, which text
// and queues seldom are.
#ifdef __ARM_ARCH_6M__
#pragma GCC optimize("no-tree-loop-distribute-patterns")
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint32_t words[4];
} FourWords;

/** Right also if the target overlaps the source from below. */
__attribute__((section(".ram_text.memcpy"), noinline))
static void* copy_upwards(void* target, const void* source, size_t bytes) {
  uint8_t* to = target;
  const uint8_t *from = source, *end = to + bytes;
  if (bytes >= 12) {
    while ((uintptr_t)to & 3) *to++ = *from++;
    uint32_t *word = (uint32_t*)to, *last = (uint32_t*)((uintptr_t)end & ~3);
    const uint32_t* next = (const uint32_t*)((uintptr_t)from & ~3);
    int right = 8 * ((uintptr_t)from & 3), left = 32 - right;
    if (right == 0) {
      for (; last - word >= 4; word += 4, next += 4) *(FourWords*)word = *(const FourWords*)next;
      while (word < last) *word++ = *next++;
    } else {
      // It reads no word that holds none of the source.
      for (uint32_t held = *next++ >> right; word < last; held = *next++ >> right) {
        *word++ = held | *next << left;
      }
    }
    from += (uint8_t*)last - to;
    to = (uint8_t*)last;
  }
  while (to < end) *to++ = *from++;
  return target;
}

void* memcpy(void* target, const void* source, size_t bytes) __attribute__((alias("copy_upwards")));

__attribute__((section(".ram_text.memmove")))
void* memmove(void* target, const void* source, size_t bytes) {
  uint8_t* to = target;
  const uint8_t* from = source;
  if ((size_t)(to - from) >= bytes) return copy_upwards(to, from, bytes);
  if (((uintptr_t)to | (uintptr_t)from | bytes) & 3) {
    while (bytes--) to[bytes] = from[bytes];
  } else {
    while (bytes) bytes -= 4, *(uint32_t*)(to + bytes) = *(const uint32_t*)(from + bytes);
  }
  return target;
}
#endif
