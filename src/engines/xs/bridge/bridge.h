// Joins the generated C to the engine: failures, the table of host functions, interrupt routing.
#ifndef PL_BRIDGE_H
#define PL_BRIDGE_H

#include "native.h"
#include "port.h"
// These need the two above.
#include "arguments.h"
#include "objects.h"

typedef void (*pl_handler)(void* self, int32_t argument);

typedef struct {
  txCallback callback;
  /** Set if the function can handle an interrupt. */
  pl_handler handler;
  pl_class* owner;
} pl_binding;

extern const pl_binding pl_bindings[];
extern const int pl_binding_count;
extern const uint32_t pl_file_tokens[];

/** Whether the interpreted caller had masked interrupts, for a throw out of a critical section. */
static uint32_t pl_mask_of_caller;

PL_INLINE void pl_enter(void) { pl_mask_of_caller = pl_interrupt_mask(); }

static char* pl_append(char* end, const char* text) {
  while ((*end = *text++)) end++;
  return end;
}

static void pl_fail(uint32_t failure) {
  static const char* const kinds[] = {
      "integer overflow", "index out of range", "division leaves a fraction",
      "division by zero", "value is undefined", "recursion too deep",
  };
  char message[64], digits[PL_DIGITS];
  char* end = pl_append(message, kinds[failure >> 29]);
  uint32_t line = failure & 0x7ffff;
  if (line) {
    // The file's name is a nested token, which the monitor expands.
    uint32_t token = pl_file_tokens[failure >> 19 & 0x3ff];
    end = pl_append(end, " at $#");
    for (int shift = 28; shift >= 0; shift -= 4) *end++ = "0123456789abcdef"[token >> shift & 15];
    pl_append(pl_append(end, ":"), pl_decimal(line, digits));
  }
  if (pl_current_exception() || !pl_machine) pl_crash_in_interrupt(message);
  pl_restore_interrupts(pl_mask_of_caller);
  fxThrowMessage(pl_machine, NULL, 0, XS_RANGE_ERROR, "%s", message);
}

static __attribute__((unused)) void pl_check_stack(uint32_t site) {
  // Leaves room to make the error.
  PL_REQUIRE((char*)__builtin_frame_address(0) > pl_stack_limit + 512, PL_TOO_DEEP | site);
}

#include "interrupts.h"

/** `$native(index)` makes a host function: a binding, or for -1 the one that routes interrupts. */
static void pl_make_function(txMachine* the) {
  pl_require_arguments(the, 1);
  int32_t index = pl_to_int32(the, mxArgv(0), false, "index");
  if (index < -1 || index >= pl_binding_count) mxRangeError("no such native function");
  txCallback callback = index < 0 ? pl_route_interrupt : pl_bindings[index].callback;
  txSlot* function = fxNewHostFunction(the, callback, 0, XS_NO_ID, XS_NO_ID);
  // After the code and the home object come `length` and `name`, which would only take RAM.
  function->next->next->next = NULL;
  mxPullSlot(mxResult);
}

void pl_install_natives(txMachine* the) { pl_define_global(the, "$native", pl_make_function, 1); }

#endif
