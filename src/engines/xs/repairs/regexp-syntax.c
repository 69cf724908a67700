// The characters, escapes and names of a pattern.
#include "numbers.h"
#include "regexp.h"

int pl_regexp_fail(ReCompiler* c, const char* error) {
  if (!c->error) c->error = error;
  c->at = "";
  return 0;
}

bool pl_regexp_skip(ReCompiler* c, const char* text) {
  const char* at = c->at;
  while (*text) {
    if (*at++ != *text++) return false;
  }
  c->at = at;
  return true;
}

int pl_regexp_character(ReCompiler* c) { return pl_regexp_decode(&c->at, c->flags & XS_REGEXP_U); }

int pl_regexp_number(ReCompiler* c) {
  if (pl_digit_value(*c->at) >= 10) return -1;
  int value = 0;
  for (; pl_digit_value(*c->at) < 10; c->at++) {
    value = value < RE_UNLIMITED / 10 ? value * 10 + *c->at - '0' : RE_UNLIMITED;
  }
  return value;
}

/** Exactly `count` digits, or -1 without moving. */
static int read_hex(const char** at, int count) {
  int value = 0;
  for (int i = 0; i < count; i++) {
    unsigned digit = pl_digit_value((*at)[i]);
    if (digit >= 16 || value > 0x10fff) return -1;
    value = value << 4 | digit;
  }
  *at += count;
  return value;
}

/** What follows \u, or -1. */
static int read_unicode_escape(const char** at, bool unicode) {
  if (unicode && **at == '{') {
    const char* end = strchr(++*at, '}');
    int value = end && end > *at ? read_hex(at, end - *at) : -1;
    if (value >= 0) ++*at;
    return value;
  }
  int lead = read_hex(at, 4);
  if (!unicode || lead >> 10 != 0xd800 >> 10 || strncmp(*at, "\\u", 2)) return lead;
  const char* next = *at + 2;
  int trail = read_hex(&next, 4);
  if (trail >> 10 != 0xdc00 >> 10) return lead;
  *at = next;
  return 0x10000 + ((lead & 0x3ff) << 10) + (trail & 0x3ff);
}

static int read_octal(ReCompiler* c, int value) {
  for (int i = 0; i < 2 && value < 32 && pl_digit_value(*c->at) < 8; i++) {
    value = value * 8 + *c->at++ - '0';
  }
  return value;
}

static bool is_one_of(int character, const char* set) {
  return character > 0 && character < 0x80 && strchr(set, character);
}

int pl_regexp_escape(ReCompiler* c, bool in_class) {
  static const char CONTROLS[] = "btnvfr";
  if (!*c->at) return pl_regexp_fail(c, "\\ at end of pattern");
  bool unicode = c->flags & XS_REGEXP_U;
  int letter = pl_regexp_character(c), value = -1;
  unsigned next = pl_digit_value(*c->at);
  if (is_one_of(letter, "dDsSwW")) return -letter;
  if (is_one_of(letter, CONTROLS)) return '\b' + (strchr(CONTROLS, letter) - CONTROLS);
  if (is_one_of(letter, "^$\\.*+?()[]{}|/") || (in_class && letter == '-')) return letter;
  if (letter == 'c' && next >= 10 && next < 36) return *c->at++ & 31;
  if (letter == '0' && next >= 10) return 0;
  if (letter == 'x') value = read_hex(&c->at, 2);
  if (letter == 'u') value = read_unicode_escape(&c->at, unicode);
  if (value >= 0) return value;
  if (unicode && (letter | 0x20) == 'p') {
    return pl_regexp_fail(c, "Unicode properties are not in the image; list the characters");
  }
  if (unicode || (letter == 'k' && (c->flags & XS_REGEXP_N))) return pl_regexp_fail(c, "Invalid escape");

  // Annex B gives all the rest a meaning.
  if (letter >= '0' && letter <= '7') return read_octal(c, letter - '0');
  if (letter != 'c') return letter;
  if (in_class && (next < 10 || *c->at == '_')) return *c->at++ & 31;
  c->at--;
  return '\\';
}

int pl_regexp_name_character(const char** at) {
  if (!**at) return -1;
  int character = pl_regexp_decode(at, true);
  if (character == '>') return 0;
  if (character == '\\') character = *(*at)++ == 'u' ? read_unicode_escape(at, true) : -1;
  return character > 0 && fxIsIdentifierNext(character) ? character : -1;
}

void pl_regexp_skip_name(ReCompiler* c) {
  int character = pl_regexp_name_character(&c->at);
  if (character <= 0 || !fxIsIdentifierFirst(character)) character = -1;
  while (character > 0) character = pl_regexp_name_character(&c->at);
  if (character < 0) pl_regexp_fail(c, "Invalid capture group name");
}

static bool is_same_name(const char* a, const char* b) {
  for (;;) {
    int character = pl_regexp_name_character(&a);
    if (character != pl_regexp_name_character(&b)) return false;
    if (character <= 0) return true;
  }
}

int pl_regexp_find_group(ReCompiler* c, const char* name) {
  int count = 0;
  bool in_class = false;
  for (const char* at = c->pattern; *at; at++) {
    if (*at == '\\' && at[1]) {
      at++;
    } else if (*at == '[' || *at == ']') {
      in_class = *at == '[';
    } else if (*at == '(' && !in_class) {
      bool is_named = at[1] == '?' && at[2] == '<' && at[3] != '=' && at[3] != '!';
      if (is_named || at[1] != '?') count++;
      if (is_named) c->flags |= XS_REGEXP_N;
      if (is_named && name && is_same_name(at + 3, name)) return count;
    }
  }
  return name ? 0 : count;
}
