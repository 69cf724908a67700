// The benchmark's work in plain C, with no bounds checks, queue or critical section.
#include <stdint.h>

static uint32_t table[256];
static uint8_t payload[64], frame[160], decoded[80];
static uint32_t frame_size;
static volatile int32_t first = 7, second = 42;

static inline uint32_t crc_step(uint32_t crc, uint8_t byte) {
  return table[(uint8_t)(crc ^ byte)] ^ crc >> 8;
}

static inline uint8_t* put_escaped(uint8_t* out, uint8_t byte) {
  if (byte == 0x7e || byte == 0x7d) {
    *out++ = 0x7d;
    byte ^= 0x20;
  }
  *out++ = byte;
  return out;
}

static uint32_t encode(const uint8_t* bytes, uint32_t size) {
  uint8_t* out = frame;
  *out++ = 0x7e;
  *out++ = 0x03;
  *out++ = 0x03;
  uint32_t crc = crc_step(crc_step(~0u, 0x03), 0x03);
  for (const uint8_t* end = bytes + size; bytes < end; bytes++) {
    crc = crc_step(crc, *bytes);
    out = put_escaped(out, *bytes);
  }
  for (int shift = 0; shift < 32; shift += 8) out = put_escaped(out, ~crc >> shift);
  *out++ = 0x7e;
  return frame_size = out - frame;
}

static inline uint8_t* put_int(uint8_t* out, int32_t value) {
  uint32_t rest = (uint32_t)value << 1 ^ value >> 31;
  for (; rest > 0x7f; rest >>= 7) *out++ = rest | 0x80;
  *out++ = rest;
  return out;
}

uint32_t set_up(void) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    table[byte] = crc;
  }
  for (int i = 0; i < 64; i++) payload[i] = i * 37 + 11;
  return 0;
}

uint32_t log_message(void) {
  uint8_t message[14];
  for (int i = 0; i < 4; i++) message[i] = 0x1234abcd >> 8 * i;
  return encode(message, put_int(put_int(message + 4, first), second) - message);
}

uint32_t encode_frame(void) { return encode(payload, sizeof(payload)); }

/** Returns the size of the payload if the CRC is good. */
uint32_t decode_frame(void) {
  uint32_t crc = ~0u, size = 0;
  for (const uint8_t *in = frame + 1, *end = frame + frame_size; in < end && *in != 0x7e; in++) {
    uint8_t byte = *in == 0x7d ? *++in ^ 0x20 : *in;
    if (size < sizeof(decoded)) decoded[size++] = byte;
    crc = crc_step(crc, byte);
  }
  return crc == 0xdebb20e3 ? size - 6 : 0;
}
