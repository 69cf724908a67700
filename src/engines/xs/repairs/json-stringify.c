// JSON.stringify, with no recursion.
#include "json.h"

/** The text grows in the result's chunk. */
typedef struct {
  txMachine* the;
  int length, capacity;
  JsonLevel* root;
  txSlot *replacer, *only_keys;
  /** Nothing has been written in the innermost container. */
  bool is_first;
  char indent[32];
} Writer;

/** Gives room for `count` more bytes. May move every chunk. */
static char* extend(Writer* w, int count) {
  txMachine* the = w->the;
  if (w->length + count > w->capacity) {
    w->capacity = w->length + w->length / 4 + count + 64;
    if (!w->length || !fxRenewChunk(the, mxResult->value.string, w->capacity)) {
      char* larger = fxNewChunk(the, w->capacity);
      if (w->length) memcpy(larger, mxResult->value.string, w->length);
      mxResult->value.string = larger;
      mxResult->kind = XS_STRING_KIND;
    }
  }
  w->length += count;
  return mxResult->value.string + w->length - count;
}

static void put(Writer* w, const char* text) {
  int length = strlen(text);
  memcpy(extend(w, length), text, length);
}

/** Writes `text` as the inside of a JSON string, if there is an `out`. Gives the size. */
static int escape(txString text, char* out) {
  static const char SPECIALS[] = "\"\\\b\f\n\r\t", LETTERS[] = "\"\\bfnrt";
  int size = 0;
  while (*text) {
    const char* start = text;
    txInteger character = *(uint8_t*)text;
    text = character < 0x80 ? text + 1 : fxCESU8Decode(text, &character);
    int length = text - start;
    char escaped[6];
    if (character < ' ' || character == '"' || character == '\\' || character >> 11 == 0xd800 >> 11) {
      const char* special = character > 0 && character < 0x80 ? strchr(SPECIALS, character) : NULL;
      escaped[0] = '\\';
      escaped[1] = special ? LETTERS[special - SPECIALS] : 'u';
      for (int i = 0; i < 4; i++) escaped[5 - i] = "0123456789abcdef"[character >> 4 * i & 15];
      start = escaped;
      length = special ? 2 : 6;
    }
    for (int i = 0; out && i < length; i++) out[size + i] = start[i];
    size += length;
  }
  return size;
}

static void put_string(Writer* w, txSlot* string) {
  int size = escape(string->value.string, NULL);
  char* out = extend(w, size + 2);
  escape(string->value.string, out + 1);
  out[0] = out[size + 1] = '"';
}

static void put_line_break(Writer* w, int depth) {
  if (!*w->indent) return;
  put(w, "\n");
  while (depth--) put(w, w->indent);
}

static void push_key_text(txMachine* the, JsonLevel* level) {
  mxPushUndefined();
  fxKeyAt(the, level->key.value.at.id, level->key.value.at.index, the->stack);
}

static bool is_array(JsonLevel* level) { return level->rest.kind == XS_INTEGER_KIND; }

/** Turns a Number, String, Boolean or BigInt object into its primitive. */
static void unwrap(txMachine* the, txSlot* value) {
  txSlot* inner = mxIsReference(value) ? value->value.reference->next : NULL;
  if (!inner || !(inner->flag & XS_INTERNAL_FLAG)) return;
  if (inner->kind == XS_NUMBER_KIND) {
    fxToNumber(the, value);
  } else if (mxIsStringPrimitive(inner)) {
    fxToString(the, value);
  } else if (inner->kind == XS_BOOLEAN_KIND || mxIsBigInt(inner)) {
    value->kind = inner->kind;
    value->value = inner->value;
  }
}

static void convert(Writer* w, txSlot* value, JsonLevel* level) {
  txMachine* the = w->the;
  if (mxIsReference(value) || mxIsBigInt(value)) {
    mxPushSlot(value);
    mxDub();
    mxGetID(mxID(_toJSON));
    if (fxIsCallable(the, the->stack)) {
      mxCall();
      push_key_text(the, level);
      mxRunCount(1);
      mxPullSlot(value);
    }
    the->stack = value;
  }
  if (w->replacer) pl_json_call(the, w->replacer);
  unwrap(the, value);
}

static void put_primitive(Writer* w, txSlot* value) {
  txMachine* the = w->the;
  char digits[32];
  if (mxIsStringPrimitive(value)) return put_string(w, value);
  if (mxIsBigInt(value)) mxTypeError("Do not know how to serialize a BigInt");
  if (value->kind == XS_BOOLEAN_KIND) {
    put(w, value->value.boolean ? "true" : "false");
  } else if (value->kind == XS_INTEGER_KIND) {
    put(w, fxIntegerToString(the, value->value.integer, digits, sizeof digits));
  } else if (value->kind == XS_NUMBER_KIND && isfinite(value->value.number)) {
    put(w, fxNumberToString(the, value->value.number, digits, sizeof digits, 0, 0));
  } else {
    put(w, "null");
  }
}

static void start_member(Writer* w, JsonLevel* level) {
  txMachine* the = w->the;
  if (!w->is_first) put(w, ",");
  w->is_first = false;
  put_line_break(w, w->root - level);
  if (is_array(level)) return;
  push_key_text(the, level);
  put_string(w, the->stack);
  mxPop();
  put(w, *w->indent ? ": " : ":");
}

/** Writes and pops the value on the stack, or opens it as a new level. */
static void put_value(Writer* w) {
  txMachine* the = w->the;
  txSlot* value = the->stack;
  JsonLevel* level = (JsonLevel*)(value + 1);
  convert(w, value, level);
  bool has_text = !mxIsUndefined(value) && value->kind != XS_SYMBOL_KIND && !fxIsCallable(the, value);
  bool is_written = has_text || is_array(level);
  if (is_written && level != w->root) start_member(w, level);
  if (!has_text || !mxIsReference(value)) {
    if (is_written) put_primitive(w, value);
    mxPop();
    return;
  }
  for (; level < w->root; level++) {
    if (level->holder.value.reference != value->value.reference) continue;
    mxTypeError("Converting circular structure to JSON");
  }
  pl_json_enter(the, w->root, w->only_keys);
  put(w, is_array((JsonLevel*)the->stack) ? "[" : "{");
  w->is_first = true;
}

/** Pushes the distinct keys that `array` lists, and gives the list. */
static txSlot* push_listed_keys(txMachine* the, txSlot* array) {
  txSlot* list = fxNewInstance(the);
  mxPushSlot(array);
  mxGetID(mxID(_length));
  txNumber length = fxToLength(the, the->stack);
  for (txIndex i = 0; mxPop(), i < length; i++) {
    mxPushSlot(array);
    mxGetIndex(i);
    txSlot *key = the->stack, *last = list;
    txSlot* instance = mxIsReference(key) ? key->value.reference : NULL;
    if (instance && (mxIsNumber(instance) || mxIsString(instance))) fxToString(the, key);
    if (!mxIsStringPrimitive(key) && key->kind != XS_INTEGER_KIND && key->kind != XS_NUMBER_KIND) continue;
    fxAt(the, key);
    while (last->next && (last->next->value.at.id != key->value.at.id ||
                          last->next->value.at.index != key->value.at.index)) {
      last = last->next;
    }
    if (!last->next) fxQueueKey(the, key->value.at.id, key->value.at.index, last);
  }
  return list;
}

static void set_indent(Writer* w, txSlot* space) {
  txMachine* the = w->the;
  unwrap(the, space);
  if (mxIsStringPrimitive(space)) {
    int size = fxUnicodeToUTF8Offset(space->value.string, 10);
    memcpy(w->indent, space->value.string, size < 0 ? (int)strlen(space->value.string) : size);
  } else if (space->kind == XS_INTEGER_KIND || space->kind == XS_NUMBER_KIND) {
    txNumber count = fxToNumber(the, space);
    for (int i = 0; i < 10 && i + 1 <= count; i++) w->indent[i] = ' ';
  }
}

void fx_JSON_stringify(txMachine* the) {
  if (mxArgc == 0) return;
  Writer w = {the};
  if (mxArgc > 1 && fxIsCallable(the, mxArgv(1))) {
    w.replacer = mxArgv(1);
  } else if (mxArgc > 1 && mxIsReference(mxArgv(1)) && fxIsArray(the, mxArgv(1)->value.reference)) {
    w.only_keys = push_listed_keys(the, mxArgv(1));
  }
  if (mxArgc > 2) set_indent(&w, mxArgv(2));
  w.root = pl_json_start(the, mxArgv(0));
  put_value(&w);
  for (JsonLevel* level; (level = (JsonLevel*)the->stack) != w.root;) {
    if (pl_json_next(the)) {
      put_value(&w);
      continue;
    }
    if (!w.is_first) put_line_break(&w, w.root - level - 1);
    put(&w, is_array(level) ? "]" : "}");
    w.is_first = false;
    the->stack = (txSlot*)(level + 1);
  }
  if (!w.length) return;
  *extend(&w, 1) = 0;
  fxRenewChunk(the, mxResult->value.string, w.length);
}
