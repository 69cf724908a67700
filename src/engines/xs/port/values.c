// Conversions of the engine's values for native code.
#include "port.h"

uint32_t pl_wrap32(double value) {
  union {
    double value;
    uint64_t bits;
  } number = {value};
  uint32_t high = number.bits >> 32, low = number.bits;
  int exponent = (int)(high >> 20 & 0x7ff) - 1023;
  // Fractions, multiples of 2^32, infinities and NaN.
  if (exponent < 0 || exponent > 83) return 0;
  uint32_t top = high << 11 | low >> 21 | 0x80000000;  // The mantissa's first 32 bits.
  uint32_t magnitude = exponent <= 31   ? top >> (31 - exponent)
                       : exponent < 52 ? top << (exponent - 31) | (low << 11) >> (63 - exponent)
                                        : low << (exponent - 52);
  return high >> 31 ? -magnitude : magnitude;
}

/** Puts a CESU-8 surrogate or pair in `bytes` as UTF-8, moves past it, and gives the size. */
static int convert_surrogates(const uint8_t** text, uint8_t bytes[4]) {
  txInteger point;
  *text = (const uint8_t*)fxCESU8Decode((txString)*text, &point);
  return (uint8_t*)fxUTF8Encode((txString)bytes, point > 0xffff ? point : 0xfffd) - bytes;
}

uint32_t pl_copy_utf8(const char* text, uint8_t* out, uint32_t limit) {
  const uint8_t* in = (const uint8_t*)text;
  uint32_t length = 0;
  for (uint8_t byte; (byte = *in);) {
    if (byte == 0xed && in[1] >= 0xa0) {
      uint8_t bytes[4];
      for (int i = 0, count = convert_surrogates(&in, bytes); i < count; i++) {
        if (length == limit) return limit + 1;
        out[length++] = bytes[i];
      }
      continue;
    }
    if (length == limit) return limit + 1;
    bool is_nul = byte == 0xc0 && in[1] == 0x80;
    out[length++] = is_nul ? 0 : byte;
    in += is_nul ? 2 : 1;
  }
  return length;
}

void* pl_pin_buffer(txMachine* the, txSlot* instance) {
  txSlot* buffer = instance->next;
  txSlot* info = buffer->next;
  if (!buffer->value.arrayBuffer.address || info->value.bufferInfo.maxLength >= 0) {
    mxTypeError("native code cannot keep a resizable or detached buffer");
  }
  void* address = buffer->value.arrayBuffer.address;
  if (!pl_is_chunk(the, address)) return address;

  // A host slot in the buffer's object frees the bytes when the collector takes both.
  mxPushReference(instance);
  txSlot* owner = fxNewSlot(the);
  owner->flag = XS_INTERNAL_FLAG;
  owner->kind = XS_HOST_KIND;
  owner->value.host.data = NULL;
  owner->value.host.variant.destructor = free;
  owner->next = info->next;
  info->next = owner;
  void* bytes = owner->value.host.data = pl_allocate(the, info->value.bufferInfo.length);
  mxPop();
  memcpy(bytes, buffer->value.arrayBuffer.address, info->value.bufferInfo.length);
  return buffer->value.arrayBuffer.address = bytes;
}

void pl_text_of(txMachine* the) {
  int32_t wanted = mxArgc > 1 ? fxToInteger(the, mxArgv(1)) : 0;
  txSlot* type = mxArgc > 0 && mxIsReference(mxArgv(0)) ? mxArgv(0)->value.reference->next : NULL;
  if (!type || type->kind != XS_TYPED_ARRAY_KIND || !type->next || !type->next->next ||
      type->value.typedArray.dispatch->constructorID != _Uint16Array) {
    mxTypeError("no Uint16Array");
  }
  txSlot *view = type->next, *buffer = view->next;
  int32_t count = fxGetDataViewSize(the, view, buffer) / 2;
  if (wanted < count) count = wanted;
  txByte** bytes = &buffer->value.reference->next->value.arrayBuffer.address;

  const uint16_t* units = (const uint16_t*)(*bytes + view->value.dataView.offset);
  txSize size = 1;
  for (int i = 0; i < count; i++) size += units[i] - 1u < 0x7f ? 1 : fxUTF8Length(units[i]);
  txString end = mxResult->value.string = fxNewChunk(the, size);
  mxResult->kind = XS_STRING_KIND;
  units = (const uint16_t*)(*bytes + view->value.dataView.offset);  // They may have moved.
  for (int i = 0; i < count; i++) {
    if (units[i] - 1u < 0x7f) {
      *end++ = units[i];
    } else {
      end = fxUTF8Encode(end, units[i]);
    }
  }
  *end = 0;
}
