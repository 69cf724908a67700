// The engine's values for native code, on an XS that is not patched.
#include <stdbool.h>

#include "port.h"

uint32_t pl_wrap32(double value) {
  return c_isfinite(value) ? (uint32_t)(int64_t)c_fmod(value, 4294967296.0) : 0;
}

/** Moves past one character. XS holds a surrogate pair as one code point or two, by its origin. */
static txInteger next_code_point(const char** text) {
  txInteger point, low;
  *text = fxUTF8Decode((txString)*text, &point);
  if (point < 0xd800 || point > 0xdfff) return point;
  const char* after = fxUTF8Decode((txString)*text, &low);
  if (point > 0xdbff || low < 0xdc00 || low > 0xdfff) return 0xfffd;
  *text = after;
  return 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
}

uint32_t pl_copy_utf8(const char* text, uint8_t* out, uint32_t limit) {
  uint32_t length = 0;
  for (uint8_t first; (first = c_read8(text));) {
    char bytes[4] = {(char)first};
    int count = 1;
    if (first < 0x80) {
      text++;
    } else {
      // XS would write a NUL as two bytes.
      txInteger point = next_code_point(&text);
      if (point) count = fxUTF8Encode(bytes, point) - bytes;
      else bytes[0] = 0;
    }
    for (int i = 0; i < count; i++) {
      if (length == limit) return limit + 1;
      out[length++] = bytes[i];
    }
  }
  return length;
}

void* pl_allocate(txMachine* the, size_t bytes) {
  void* memory = c_calloc(1, bytes);
  if (memory) return memory;
  fxCollectGarbage(the);
  memory = c_calloc(1, bytes);
  if (!memory) mxRangeError("no memory for native state");
  return memory;
}

size_t pl_memory_in_use(void) {
  return pl_machine->currentHeapCount * sizeof(txSlot) + pl_machine->currentChunksSize;
}

size_t pl_memory_available(void) {
  return pl_machine->maximumHeapCount * sizeof(txSlot) + pl_machine->maximumChunksSize - pl_memory_in_use();
}

static void free_pinned(void* chunk) { c_free(chunk); }

/**
 * The bytes get a chunk's header, outside the heap. The collector marks that like any other, but
 * never gives it a new address, and so leaves the pointer to it alone.
 */
void* pl_pin_buffer(txMachine* the, txSlot* instance) {
  txSlot* buffer = instance->next;
  txSlot* info = buffer->next;
  if (!buffer->value.arrayBuffer.address || info->value.bufferInfo.maxLength >= 0) {
    mxTypeError("native code cannot keep a resizable or detached buffer");
  }
  // Outside a collection only what was preloaded into flash is marked.
  bool is_fixed = instance->flag & XS_MARK_FLAG;
  for (txSlot* slot = info->next; slot && !is_fixed; slot = slot->next) {
    is_fixed = slot->kind == XS_HOST_KIND && slot->value.host.variant.destructor == free_pinned;
  }
  if (is_fixed) return buffer->value.arrayBuffer.address;

  // A host slot in the buffer's object frees the bytes when the collector takes both.
  mxPushReference(instance);
  txSlot* owner = fxNewSlot(the);
  owner->flag = XS_INTERNAL_FLAG;
  owner->kind = XS_HOST_KIND;
  owner->value.host.data = NULL;
  owner->value.host.variant.destructor = NULL;
  owner->next = info->next;
  info->next = owner;
  txChunk* chunk = pl_allocate(the, sizeof(txChunk) + info->value.bufferInfo.length);
  owner->value.host.data = chunk;
  owner->value.host.variant.destructor = free_pinned;
  mxPop();
  c_memcpy(chunk + 1, buffer->value.arrayBuffer.address, info->value.bufferInfo.length);
  return buffer->value.arrayBuffer.address = (txByte*)(chunk + 1);
}
