// Joins our regular expressions to the engine's RegExp objects.
#include "errors.h"
#include "regexp.h"

static txID group_name(txMachine* the, const char* at) {
  char *out = the->nameBuffer, *end = out + sizeof the->nameBuffer - 7;
  for (int character; (character = pl_regexp_name_character(&at)) > 0;) {
    if (out > end) mxSyntaxError("Invalid regular expression: a group's name is too long");
    out = fxCESU8Encode(out, character);
  }
  *out = 0;
  return fxNewNameC(the, the->nameBuffer);
}

void pl_regexp_initialize(txMachine* the, txSlot* regexp, txSlot* pattern, txSlot* flags) {
  ReCompiler c;
  const char* error = pl_regexp_measure(&c, pattern->value.string, flags->value.string);
  if (error) {
    char shown[48];
    pl_format(shown, sizeof shown, "%s", pattern->value.string);
    pl_end_at_character(shown);
    mxSyntaxError("Invalid regular expression: /%s/%s: %s", shown, flags->value.string, error);
  }
  regexp->value.regexp.data = fxNewChunk(the, c.register_count * sizeof(txInteger));
  txInteger* code = regexp->value.regexp.code = fxNewChunk(the, c.size * sizeof(txInteger));
  pl_regexp_write(&c, pattern->value.string, code);
  for (int i = RE_NAMES; i < RE_NAMES + c.group_count; i++) {
    int offset = regexp->value.regexp.code[i];
    txID name = offset ? group_name(the, pattern->value.string + offset) : XS_NO_ID;
    regexp->value.regexp.code[i] = name;
  }
}

/** Writes the pattern as a literal would spell it, if there is an `out`. Gives the size. */
static int spell(const char* at, char* out) {
  int size = 0;
  for (bool in_class = false, is_escaped = false; *at;) {
    const char* start = at;
    int character = pl_regexp_decode(&at, false);
    const char* escape = character == '\n'                ? "\\n"
                         : character == '\r'              ? "\\r"
                         : character == 0x2028            ? "\\u2028"
                         : character == 0x2029            ? "\\u2029"
                         : character == '/' && !in_class ? "\\/"
                                                          : NULL;
    if (escape) start = escape + is_escaped;
    int length = escape ? (int)strlen(start) : at - start;
    if (out) memcpy(out + size, start, length);
    size += length;
    if (!is_escaped && (character == '[' || character == ']')) in_class = character == '[';
    is_escaped = !is_escaped && character == '\\';
  }
  if (out) out[size] = 0;
  return size + 1;
}

void pl_regexp_source(txMachine* the, txSlot* pattern) {
  mxResult->value.string = fxNewChunk(the, spell(pattern->value.key.string, NULL));
  mxResult->kind = XS_STRING_KIND;
  spell(pattern->value.key.string, mxResult->value.string);
}
