// Joins the generated C to the engine: failures, the table of host functions, interrupt routing.
#ifndef PL_BRIDGE_H
#define PL_BRIDGE_H

#include "native.h"
#include "port.h"
// Each of these needs those above it.
#include "arguments.h"
#include "scratch.h"
#include "results.h"
#include "objects.h"
#include "held-heap.h"
#include "hold.h"
#include "fields.h"
#include "plain.h"
#include "engine-calls.h"
#include "made-objects.h"
#include "made-arrays.h"
#include "made-text.h"

typedef void (*pl_handler)(void* self, int32_t argument);

typedef struct {
  /** The function's first property, which stays in flash until the function is given another. */
  txSlot code;
  /** Set if the function can handle an interrupt. */
  pl_handler handler;
  const pl_class* owner;
  /** For a field's accessor, which no program has cause to change: the whole function. */
  const txSlot* fixed;
  uint8_t length;
  bool is_named;
} pl_binding;

static const txSlot pl_no_home = {.kind = XS_HOME_KIND, .flag = XS_INTERNAL_FLAG | XS_MARK_FLAG};

#define PL_CODE(function) \
  {.next = (txSlot*)&pl_no_home, .kind = XS_CALLBACK_KIND, .flag = XS_INTERNAL_FLAG | XS_MARK_FLAG, .value.callback = {function}}
#ifdef PL_OWN_ENGINE
#define PL_FIXED(index)                                                            \
  &(const txSlot){.next = (txSlot*)&pl_bindings[index].code, .kind = XS_INSTANCE_KIND, \
                  .flag = XS_CAN_CALL_FLAG | XS_DONT_PATCH_FLAG | XS_MARK_FLAG,    \
                  .value.instance.prototype = pl_function_prototype}
#else
#define PL_FIXED(index) NULL
#endif

extern const pl_binding pl_bindings[];
extern const int pl_binding_count;
extern const uint32_t pl_file_tokens[];

PL_THROWS void pl_throw_joined(int error, int count, const char* const* parts) {
  static const txError classes[] = {XS_UNKNOWN_ERROR, XS_RANGE_ERROR, XS_TYPE_ERROR, XS_SYNTAX_ERROR};
  // The parts may lie in the heap, which making the error can move.
  char message[128];
  uint32_t size = 0;
  for (int i = 0; i < count; i++) {
    for (const char* at = parts[i]; *at && size < sizeof message - 1; at++) {
      if (size < sizeof message - 3 || pl_continues(*at)) message[size++] = *at;
      else break;
    }
  }
  message[size] = 0;
  if (pl_current_exception() || !pl_machine) pl_crash_in_interrupt(message);
  pl_leave();
  fxThrowMessage(pl_machine, NULL, 0, classes[error], "%s", message);
}

PL_THROWS void pl_throw(int error, const char* message) { pl_throw_joined(error, 1, &message); }

PL_THROWS void pl_fail(uint32_t failure) {
  static const char* const kinds[] = {
      "integer overflow",   "not an exact integer", "division by zero",      "index out of range",
      "value is undefined", "recursion too deep",   "value is of another type", "value is read-only",
  };
  c_jmp_buf* retry = pl_retry;
  if (retry && failure < PL_INDEX && !pl_current_exception()) {
    pl_leave();
    c_longjmp(*retry, 1);
  }
  // The file's name is a nested token, which the monitor expands.
  char place[] = " at $#00000000:", digits[PL_DIGITS];
  uint32_t line = failure & 0x7ffff, token = line ? pl_file_tokens[failure >> 19 & 0x3ff] : 0;
  for (int i = 0; i < 8; i++) place[13 - i] = "0123456789abcdef"[token >> 4 * i & 15];
  const char* parts[] = {kinds[failure >> 29], place, pl_decimal(line, digits)};
  pl_throw_joined(failure >= PL_WRONG_TYPE ? PL_TYPE_ERROR : PL_RANGE_ERROR, line ? 3 : 1, parts);
}

static __attribute__((unused)) void pl_check_stack(uint32_t site) {
  // Leaves room to make the error.
  PL_REQUIRE((char*)__builtin_frame_address(0) > pl_stack_limit + 512, PL_TOO_DEEP | site);
}

#include "interrupts.h"

/** `$native(index, name?)` makes a host function: a binding, or for -1 the one that routes interrupts. */
static void pl_make_function(txMachine* the) {
  pl_require_arguments(the, 1);
  int32_t index = pl_to_int32(the, mxArgv(0), false, "index");
  if (index < -1 || index >= pl_binding_count) mxRangeError("no such native function");
  const pl_binding* binding = index < 0 ? NULL : &pl_bindings[index];
  if (!binding) {
    fxNewHostFunction(the, pl_route_interrupt, 0, XS_NO_ID, XS_NO_ID);
  } else if (binding->fixed) {
    mxPushReference((txSlot*)binding->fixed);
#ifdef PL_OWN_ENGINE
  } else if (!binding->is_named) {
    txSlot* function = fxNewInstance(the);
    function->flag = XS_CAN_CALL_FLAG;
    function->value.instance.prototype = pl_function_prototype;
    function->next = (txSlot*)&binding->code;
#endif
  } else {
    txID name = mxArgc > 1 ? fxToID(the, mxArgv(1)) : XS_NO_ID;
    fxNewHostFunction(the, binding->code.value.callback.address, binding->length, name, XS_NO_ID);
  }
  mxPullSlot(mxResult);
}

void pl_install_natives(txMachine* the) { pl_define_global(the, "$native", pl_make_function, 1); }

#endif
