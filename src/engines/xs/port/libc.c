// The few library functions that the engine needs and newlib has only in much larger forms.
#include <sys/time.h>

#include "port.h"

typedef struct {
  char* text;
  size_t capacity;
  size_t length;
} Output;

static void put(Output* out, char character) {
  if (out->length + 1 < out->capacity) out->text[out->length] = character;
  out->length++;
}

static void put_text(Output* out, const char* text) {
  while (*text) put(out, *text++);
}

static void put_unsigned(Output* out, uint32_t value, uint32_t base) {
  if (value >= base) put_unsigned(out, value / base, base);
  put(out, "0123456789abcdef"[value % base]);
}

static void put_signed(Output* out, int32_t value) {
  if (value < 0) put(out, '-');
  put_unsigned(out, value < 0 ? -(uint32_t)value : (uint32_t)value, 10);
}

/** vsnprintf for %s, %c, %d, %u, %x and %f, with no flags or widths. */
int pl_vformat(char* text, size_t capacity, const char* format, va_list arguments) {
  Output out = {text, capacity, 0};
  for (; *format; format++) {
    if (*format != '%' || !format[1]) {
      put(&out, *format);
      continue;
    }
    if (*++format == 'l' && format[1]) format++;
    char digits[32];
    switch (*format) {
      case 's':
        put_text(&out, va_arg(arguments, const char*));
        break;
      case 'c':
        put(&out, va_arg(arguments, int));
        break;
      case 'd':
        put_signed(&out, va_arg(arguments, int32_t));
        break;
      case 'u':
      case 'x':
        put_unsigned(&out, va_arg(arguments, uint32_t), *format == 'x' ? 16 : 10);
        break;
      case 'f':
        fxNumberToString(pl_machine, va_arg(arguments, double), digits, sizeof digits, 0, 0);
        put_text(&out, digits);
        break;
      default:
        put(&out, *format);
    }
  }
  if (capacity) text[out.length < capacity ? out.length : capacity - 1] = 0;
  return out.length;
}

int pl_format(char* text, size_t capacity, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = pl_vformat(text, capacity, format, arguments);
  va_end(arguments);
  return length;
}

// newlib keeps errno in a 1 KB structure.
int* __errno(void) {
  static int value;
  return &value;
}

/** Xorshift, seeded with the time of the first call. */
int pl_random(void) {
  static uint32_t state;
  if (!state) state = pl_micros() * 0x9e3779b9 | 1;
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state >> 1;
}

/** The chip has no calendar: it boots at the start of 1970, in UTC. */
int pl_time_of_day(struct timeval* now, void* zone) {
  uint32_t high, low;
  do {
    high = pl_micros_high();
    low = pl_micros();
  } while (high != pl_micros_high());
  uint64_t micros = (uint64_t)high << 32 | low;
  now->tv_sec = micros / 1000000;
  now->tv_usec = micros % 1000000;
  return 0;
}
