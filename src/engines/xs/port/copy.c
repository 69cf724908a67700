// memcpy for the Cortex-M0+. newlib's goes by bytes unless both addresses are aligned, which text
// and queues seldom are.
#ifdef __ARM_ARCH_6M__
#pragma GCC optimize("no-tree-loop-distribute-patterns")
#include <stddef.h>
#include <stdint.h>

__attribute__((section(".ram_text.memcpy"))) void* memcpy(void* target, const void* source, size_t bytes) {
  uint8_t* to = target;
  const uint8_t *from = source, *end = to + bytes;
  if (bytes >= 12) {
    while ((uintptr_t)to & 3) *to++ = *from++;
    uint32_t *word = (uint32_t*)to, *last = (uint32_t*)((uintptr_t)end & ~3);
    const uint32_t* next = (const uint32_t*)((uintptr_t)from & ~3);
    int right = 8 * ((uintptr_t)from & 3), left = 32 - right;
    if (right == 0) {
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
#endif
