#include "errors.h"

extern const txByte pl_bytecode[];
extern const txSize pl_bytecode_bytes;

#define TEXT_BYTES 56

void pl_end_at_character(char* text) {
  char *end = text + strlen(text), *start = end;
  while (start > text && (*--start & 0xc0) == 0x80) continue;
  uint8_t lead = *start;
  if (end - start < (lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0)) *start = 0;
}

const char* pl_primitive_text(txMachine* the, txSlot* value, char digits[32]) {
  switch (value->kind) {
    case XS_UNDEFINED_KIND:
      return "undefined";
    case XS_NULL_KIND:
      return "null";
    case XS_BOOLEAN_KIND:
      return value->value.boolean ? "true" : "false";
    case XS_INTEGER_KIND:
      return fxIntegerToString(the, value->value.integer, digits, 32);
    case XS_NUMBER_KIND:
      return fxNumberToString(the, value->value.number, digits, 32, 0, 0);
    case XS_STRING_KIND:
    case XS_STRING_X_KIND:
      return value->value.string;
    case XS_SYMBOL_KIND:
      return "symbol";
    default:
      return mxIsBigInt(value) ? "bigint" : "object";
  }
}

/**
 * The bytecode ends with names, then sites, then the offsets of those two. A site is the distance
 * from the end of the last site's instruction to the end of its own, and the offset of its name.
 */
static const char* site_name(const txByte* code) {
  const txByte *offsets = pl_bytecode + pl_bytecode_bytes - 8, *end = pl_bytecode;
  for (const txByte* site = pl_bytecode + c_read32(offsets + 4); site < offsets; site += 4) {
    end += c_read16(site);
    if (end == code) return (const char*)pl_bytecode + c_read32(offsets) + c_read16(site + 2);
  }
  return "";
}

static __attribute__((noreturn)) void throw_with(txMachine* the, const char* format, char* text) {
  pl_end_at_character(text);
  mxTypeError((txString)format, text);
  __builtin_unreachable();
}

void pl_throw_about(txMachine* the, const char* format, txSlot* value, const txByte* code) {
  char text[TEXT_BYTES], digits[32];
  const char* name = site_name(code);
  pl_format(text, sizeof text, !*name && mxIsStringPrimitive(value) ? "\"%s\"" : "%s",
            *name ? name : pl_primitive_text(the, value, digits));
  throw_with(the, format, text);
}

void pl_throw_about_key(txMachine* the, const char* format, txID id, txIndex index) {
  char text[TEXT_BYTES];
  if (id) {
    fxIDToString(the, id, text, sizeof text);
  } else {
    pl_format(text, sizeof text, "%u", index);
  }
  throw_with(the, format, text);
}

void pl_throw_not_iterable(txMachine* the, txSlot* value) {
  // A frame with no function is one that an instruction opened.
  const txByte* code = mxIsReference(mxFunction) ? NULL : the->frame->value.frame.code;
  pl_throw_about(the, "%s is not iterable", value, code);
}

/** The instruction that needs the object has not moved on yet, so it can be read. */
void pl_throw_no_object(txMachine* the, txSlot* value) {
  const txByte* code = the->frame->flag & XS_C_FLAG ? NULL : the->code;
  int op = code ? (txU1)code[0] : XS_NO_CODE, next = code ? (txU1)code[1] : XS_NO_CODE;
  bool is_set = value != the->stack;
  if (op == XS_CODE_AT) is_set = next != XS_CODE_GET_PROPERTY_AT && next != XS_CODE_DUB_AT;
  char format[64], digits[32];
  const char* kind = pl_primitive_text(the, value, digits);
  pl_format(format, sizeof format, "Cannot %s properties of %s (%sing '%%s')",
            is_set ? "set" : "read", kind, is_set ? "sett" : "read");
  switch (op) {
    case XS_CODE_GET_PROPERTY:
    case XS_CODE_SET_PROPERTY:
      pl_throw_about_key(the, format, c_read16(code + 1), 0);
    case XS_CODE_AT:
      if (next == XS_CODE_DELETE_PROPERTY_AT || mxIsReference(the->stack)) break;
      fxAt(the, the->stack);
      pl_throw_about_key(the, format, the->stack->value.at.id, the->stack->value.at.index);
    case XS_CODE_TO_INSTANCE:
      if (*site_name(code + 1)) {
        mxTypeError("Cannot destructure property '%s' of %s", site_name(code + 1), kind);
      }
  }
  mxTypeError("Cannot convert undefined or null to object");
  __builtin_unreachable();
}

void pl_set_error_stack(txMachine* the) {
  if (mxArgc == 0 || !mxIsReference(mxThis)) return;
  mxPushSlot(mxArgv(0));
  mxPushSlot(mxThis);
  mxDefineID(mxID(_stack), XS_DONT_ENUM_FLAG, XS_GET_ONLY);
}
