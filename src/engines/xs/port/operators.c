// The interpreter's operators, for operands that are not both small integers.
#include "interpreter.h"

PL_ALWAYS bool is_number(const txSlot* slot) {
  return (txU1)(KIND(slot) - XS_INTEGER_KIND) <= XS_NUMBER_KIND - XS_INTEGER_KIND;
}

PL_ALWAYS double number_of(const txSlot* slot) {
  return KIND(slot) == XS_NUMBER_KIND ? slot->value.number : slot->value.integer;
}

bool pl_is_truthy(const txSlot* value) {
  txU1 kind = KIND(value);
  if (kind <= XS_NULL_KIND) return false;
  if (kind <= XS_INTEGER_KIND) return value->value.integer;
  if (kind >= XS_REFERENCE_KIND || kind == XS_SYMBOL_KIND) return true;
  if (kind == XS_NUMBER_KIND) return value->value.number < 0 || value->value.number > 0;
  if (pl_is_string(value)) return *value->value.string;
  return value->value.bigint.size > 1 || value->value.bigint.data[0];
}

const char* pl_type_of(const txSlot* value) {
  static const char* const names[] = {"undefined", "object", "boolean", "number", "number",
                                      "string",    "string", "symbol",  "bigint", "bigint"};
  if (KIND(value) < XS_REFERENCE_KIND) return names[KIND(value)];
  return value->value.reference->flag & XS_CAN_CALL_FLAG ? "function" : "object";
}

/** False if the result is no 32-bit integer, as -0 is not. */
PL_ALWAYS bool calculate_integers(int opcode, txInteger* left, txInteger right) {
  txInteger result;
  if (opcode == XS_CODE_MULTIPLY) {
    if (__builtin_mul_overflow(*left, right, &result) || (result == 0 && (*left | right) < 0)) {
      return false;
    }
  } else if (*left < 0 || right <= 0) {
    return false;
  } else if (opcode == XS_CODE_MODULO) {
    result = (txU4)*left % right;
  } else if (opcode == XS_CODE_DIVIDE && (txU4)*left % right == 0) {
    result = (txU4)*left / right;
  } else {
    return false;
  }
  *left = result;
  return true;
}

bool pl_calculate(txMachine* the, int opcode) {
  txSlot *right = the->stack, *left = right + 1;
  if (!is_number(left) || !is_number(right)) {
    if (opcode != XS_CODE_ADD || !pl_is_string(left) || !pl_is_string(right)) return false;
    if (!*left->value.string) {
      pl_set_slot(left, right);
    } else if (*right->value.string) {
      fxConcatString(the, left, right);
    }
    return true;
  }
  if (KIND(left) == XS_INTEGER_KIND && KIND(right) == XS_INTEGER_KIND &&
      calculate_integers(opcode, &left->value.integer, right->value.integer)) {
    return true;
  }
  if (opcode == XS_CODE_MODULO) return false;
  double a = number_of(left), b = number_of(right);
  left->kind = XS_NUMBER_KIND;
  left->value.number = opcode == XS_CODE_ADD        ? a + b
                       : opcode == XS_CODE_MULTIPLY ? a * b
                       : opcode == XS_CODE_SUBTRACT ? a - b
                                                    : a / b;
  return true;
}

bool pl_make_integers(txSlot* right) {
  if (!is_number(right) || !is_number(right + 1)) return false;
  for (txSlot* slot = right; slot <= right + 1; slot++) {
    if (KIND(slot) == XS_NUMBER_KIND) slot->value.integer = pl_wrap32(slot->value.number);
    slot->kind = XS_INTEGER_KIND;
  }
  return true;
}

/** Of two values that are not both numbers. */
PL_ALWAYS int are_identical(const txSlot* left, const txSlot* right) {
  if (pl_is_string(left) && pl_is_string(right)) {
    return strcmp(left->value.string, right->value.string) == 0;
  }
  if (KIND(left) == XS_BIGINT_KIND || KIND(left) == XS_BIGINT_X_KIND) return -1;
  if (KIND(left) != KIND(right)) return false;
  if (KIND(left) == XS_SYMBOL_KIND) return left->value.symbol == right->value.symbol;
  return KIND(left) <= XS_NULL_KIND || left->value.integer == right->value.integer;
}

int pl_compare(const txSlot* right, int opcode) {
  const txSlot* left = right + 1;
  if (opcode == XS_CODE_EQUAL || opcode == XS_CODE_NOT_EQUAL) {
    bool is_left_nothing = KIND(left) <= XS_NULL_KIND, is_right_nothing = KIND(right) <= XS_NULL_KIND;
    if (!is_left_nothing && !is_right_nothing) return -1;
    return (is_left_nothing == is_right_nothing) == (opcode == XS_CODE_EQUAL);
  }
  bool is_equality = opcode == XS_CODE_STRICT_EQUAL || opcode == XS_CODE_STRICT_NOT_EQUAL;
  if (!is_number(left) || !is_number(right)) {
    int identical = is_equality ? are_identical(left, right) : -1;
    return identical < 0 ? -1 : identical == (opcode == XS_CODE_STRICT_EQUAL);
  }
  double a = number_of(left), b = number_of(right);
  if (is_equality) return (a == b) == (opcode == XS_CODE_STRICT_EQUAL);
  return opcode == XS_CODE_LESS         ? a < b
         : opcode == XS_CODE_MORE       ? a > b
         : opcode == XS_CODE_LESS_EQUAL ? a <= b
                                        : a >= b;
}

int pl_is_instance(const txSlot* right) {
  if (KIND(right) != XS_REFERENCE_KIND) return -1;
  const txSlot* class = right->value.reference;
  if (!(class->flag & XS_CAN_CALL_FLAG) || (class->flag & XS_EXOTIC_FLAG)) return -1;
  // A bound function, which stands for another, has the C for that.
  if (class->next->value.callback.address == fx_Function_prototype_bound) return -1;
  if (pl_own_property(class, _Symbol_hasInstance)) return -1;
  const txSlot* test = pl_inherited(class->value.instance.prototype, _Symbol_hasInstance);
  const txSlot* code = test && KIND(test) == XS_REFERENCE_KIND ? test->value.reference->next : NULL;
  if (!code || code->value.callback.address != fx_Function_prototype_hasInstance) return -1;
  const txSlot* prototype = pl_own_property(class, _prototype);
  if (!prototype || KIND(prototype) != XS_REFERENCE_KIND) return -1;

  if (KIND(right + 1) != XS_REFERENCE_KIND) return false;
  for (const txSlot* each = right[1].value.reference; each;) {
    if ((each->flag & XS_EXOTIC_FLAG) && each->next->ID == XS_PROXY_BEHAVIOR) return -1;
    each = each->value.instance.prototype;
    if (each == prototype->value.reference) return true;
  }
  return false;
}
