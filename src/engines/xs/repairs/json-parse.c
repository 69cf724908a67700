// JSON.parse, with no recursion.
#include "json.h"
#include "numbers.h"

/** The text is a chunk and can move, so the place in it is an offset. */
typedef struct {
  txMachine* the;
  txSlot* text;
  int offset;
} Reader;

static char* here(const Reader* r) { return r->text->value.string + r->offset; }
static void move_to(Reader* r, const char* at) { r->offset = at - r->text->value.string; }

static __attribute__((noreturn)) void refuse(Reader* r, const char* at) {
  txMachine* the = r->the;
  if (!*at) mxSyntaxError("Unexpected end of JSON input");
  txInteger character;
  char token[8];
  fxCESU8Decode((txString)at, &character);
  *fxCESU8Encode(token, character) = 0;
  int position = fxUTF8ToUnicodeOffset(r->text->value.string, at - r->text->value.string);
  if (character < ' ') mxSyntaxError("Bad control character in JSON at position %d", position);
  mxSyntaxError("Unexpected token '%s' in JSON at position %d", token, position);
  __builtin_unreachable();
}

static char peek(Reader* r) {
  const char* at = here(r);
  while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t') at++;
  move_to(r, at);
  return *at;
}

static bool skip(Reader* r, char sign) {
  bool is_next = peek(r) == sign;
  r->offset += is_next;
  return is_next;
}

static void expect(Reader* r, char sign) {
  if (!skip(r, sign)) refuse(r, here(r));
}

/** Reads what follows a backslash. */
static int read_escape(Reader* r, const char** at) {
  static const char LETTERS[] = "\"\\/bfnrt", MEANINGS[] = "\"\\/\b\f\n\r\t";
  const char* letter = **at ? strchr(LETTERS, **at) : NULL;
  if (!letter && **at != 'u') refuse(r, *at);
  ++*at;
  if (letter) return MEANINGS[letter - LETTERS];
  int unit = 0;
  for (int i = 0; i < 4; i++, ++*at) {
    if (pl_digit_value(**at) >= 16) refuse(r, *at);
    unit = unit << 4 | pl_digit_value(**at);
  }
  return unit;
}

/** Without `out`, checks the string and gives its size. With it, also moves past the string. */
static int decode_string(Reader* r, char* out) {
  const char* at = here(r);
  int size = 0;
  while (*at != '"') {
    // The engine spells U+0000 with 0xc0.
    if ((uint8_t)*at < ' ' || (uint8_t)*at == 0xc0) refuse(r, at);
    if (*at++ == '\\') {
      int unit = read_escape(r, &at);
      if (out) fxUTF8Encode(out + size, unit);
      size += fxUTF8Length(unit);
    } else {
      if (out) out[size] = at[-1];
      size++;
    }
  }
  if (out) {
    out[size] = 0;
    move_to(r, at + 1);
  }
  return size + 1;
}

static void read_string(Reader* r, txSlot* slot) {
  expect(r, '"');
  slot->value.string = fxNewChunk(r->the, decode_string(r, NULL));
  slot->kind = XS_STRING_KIND;
  decode_string(r, slot->value.string);
}

static const char* past_digits(Reader* r, const char* at) {
  if (pl_digit_value(*at) >= 10) refuse(r, at);
  while (pl_digit_value(*at) < 10) at++;
  return at;
}

static void read_number(Reader* r, txSlot* slot) {
  const char* at = here(r) + (*here(r) == '-');
  at = *at == '0' ? at + 1 : past_digits(r, at);
  if (*at == '.') at = past_digits(r, at + 1);
  if (*at == 'e' || *at == 'E') at = past_digits(r, at + 1 + (at[1] == '+' || at[1] == '-'));
  pl_set_number(slot, fxStringToNumber(r->the, here(r), false));
  move_to(r, at);
}

static void push_primitive(Reader* r) {
  txMachine* the = r->the;
  mxPushNull();
  char first = peek(r);
  const char* word = first == 't' ? "true" : first == 'f' ? "false" : first == 'n' ? "null" : NULL;
  if (!word) return (first == '"' ? read_string : read_number)(r, the->stack);
  for (; *word; r->offset++) {
    if (*here(r) != *word++) refuse(r, here(r));
  }
  if (first != 'n') fxBoolean(the, the->stack, first == 't');
}

// Each open container takes two slots: itself, and on top the key or the array's last element.

static void read_key(Reader* r) {
  read_string(r, r->the->stack);
  fxAt(r->the, r->the->stack);
  expect(r, ':');
}

/** True if it has members; else it is on the stack as a finished value. */
static bool open_container(Reader* r, bool is_array) {
  txMachine* the = r->the;
  r->offset++;
  mxPushSlot(is_array ? &mxArrayPrototype : &mxObjectPrototype);
  txSlot* instance = is_array ? fxNewArrayInstance(the) : fxNewObjectInstance(the);
  if (skip(r, is_array ? ']' : '}')) return false;
  mxPushUndefined();
  the->stack->value.reference = instance->next;
  if (!is_array) read_key(r);
  return true;
}

/** Stores the value on the stack. True if that ends its container, which then is the value. */
static bool add_member(Reader* r) {
  txMachine* the = r->the;
  txSlot *place = the->stack + 1, *instance = place[1].value.reference, *member;
  bool is_array = place->kind != XS_AT_KIND;
  if (is_array) {
    member = fxNewSlot(the);
    place->value.reference->next = member;
    place->value.reference = member;
    instance->next->value.array.length++;
  } else {
    member = mxBehaviorSetProperty(the, instance, place->value.at.id, place->value.at.index, XS_OWN);
  }
  mxPullSlot(member);
  if (skip(r, ',')) {
    if (!is_array) read_key(r);
    return false;
  }
  expect(r, is_array ? ']' : '}');
  if (is_array) fxCacheArray(the, instance);
  mxPop();
  return true;
}

static void push_value(Reader* r) {
  txMachine* the = r->the;
  txSlot* result = the->stack - 1;
  do {
    char first = peek(r);
    if (first == '[' || first == '{') {
      pl_json_check_depth(the, (result + 1 - the->stack) / 2);
      if (open_container(r, first == '[')) continue;
    } else {
      push_primitive(r);
    }
    while (the->stack != result && add_member(r)) continue;
  } while (the->stack != result);
}

static void revive(txMachine* the, txSlot* reviver) {
  JsonLevel* root = pl_json_start(the, mxResult);
  for (;;) {
    bool is_finished = !mxIsReference(the->stack);
    if (!is_finished) pl_json_enter(the, root, NULL);
    for (; is_finished || !pl_json_next(the); is_finished = false) {
      if (!is_finished) the->stack += 2;
      pl_json_call(the, reviver);
      JsonLevel* level = (JsonLevel*)(the->stack + 1);
      if (level == root) return;
      txSlot* holder = level->holder.value.reference;
      txID id = level->key.value.at.id;
      the->stack->flag = XS_NO_FLAG;
      if (mxIsUndefined(the->stack)) {
        mxBehaviorDeleteProperty(the, holder, id, level->key.value.at.index);
      } else {
        mxBehaviorDefineOwnProperty(the, holder, id, level->key.value.at.index, the->stack, XS_GET_ONLY);
      }
      mxPop();
    }
  }
}

void fx_JSON_parse(txMachine* the) {
  mxPushUndefined();
  Reader reader = {the, mxArgc > 0 ? mxArgv(0) : the->stack};
  fxToString(the, reader.text);
  push_value(&reader);
  if (peek(&reader)) refuse(&reader, here(&reader));
  mxPullSlot(mxResult);
  if (mxArgc < 2 || !fxIsCallable(the, mxArgv(1))) return;
  revive(the, mxArgv(1));
  mxPullSlot(mxResult);
}
