// Gathers the facts of a crash, without allocating or running script, for ../crash.ts to report.
#include "errors.h"
#include "trace.h"

void pl_report_exception(const char* description, const char* trace);
void pl_report_rejection(const char* description, const char* trace);
void pl_report_interrupt_error(const char* message);
void pl_report_out_of_memory(uint32_t wanted, uint32_t available, const char* trace);
void pl_report_stack_overflow(const char* trace);
void pl_report_fault(uint32_t pc, uint32_t lr, const char* trace);

#define AIRCR (*(volatile uint32_t*)0xe000ed0c)
#define AIRCR_SYSRESETREQ 0x05fa0004

// Short enough that a whole report, with its trace, fits in one log message.
#define DESCRIPTION_BYTES 120

static char description[DESCRIPTION_BYTES];
static char trace_text[PL_TRACE_TEXT_BYTES];

/** The last resort, for when the report itself crashes or returns. */
static __attribute__((noreturn)) void reset_core(void) {
  __asm__ volatile("dsb" ::: "memory");
  AIRCR = AIRCR_SYSRESETREQ;
  for (;;) __asm__ volatile("wfi");
}

static void begin_crash(void) {
  static bool crashing;
  __asm__ volatile("cpsid i" ::: "memory");
  if (crashing) reset_core();
  crashing = true;
}

static const char* trace_here(void) {
  PlTrace trace = {0};
  if (pl_machine) trace = pl_trace_here(pl_machine);
  pl_format_trace(&trace, trace_text);
  return trace_text;
}

/** A string property, or NULL. Getters and proxies are passed over, since they would run script. */
static const char* string_property(txSlot* instance, txID id) {
  for (; instance; instance = instance->value.instance.prototype) {
    for (txSlot* slot = instance->next; slot; slot = slot->next) {
      if (slot->ID != id || (slot->flag & XS_INTERNAL_FLAG)) continue;
      return mxIsStringPrimitive(slot) ? slot->value.string : NULL;
    }
  }
  return NULL;
}

static int describe_object(txSlot* instance) {
  const char* name = string_property(instance, mxID(_name));
  const char* message = string_property(instance, mxID(_message));
  if (!name) name = "object";
  if (!message || !*message) return pl_format(description, DESCRIPTION_BYTES, "%s", name);
  return pl_format(description, DESCRIPTION_BYTES, "%s: %s", name, message);
}

/** Fills `description` and `trace_text` from the value that was thrown. */
static void describe_exception(txMachine* the) {
  txSlot* value = &mxException;
  char digits[32];
  int length = mxIsReference(value) ? describe_object(value->value.reference)
                                    : pl_format(description, DESCRIPTION_BYTES, "%s",
                                                pl_primitive_text(the, value, digits));
  if (length >= DESCRIPTION_BYTES) {
    char* end = description + DESCRIPTION_BYTES - sizeof "...";
    while ((*end & 0xc0) == 0x80) end--;  // Cut between UTF-8 sequences.
    strcpy(end, "...");
  }
  PlTrace trace = pl_trace_of(the, value);
  pl_format_trace(&trace, trace_text);
}

void pl_crash_uncaught(txMachine* the) {
  begin_crash();
  describe_exception(the);
  pl_report_exception(description, trace_text);
  reset_core();
}

void pl_crash_stack_overflow(void) {
  begin_crash();
  pl_report_stack_overflow(trace_here());
  reset_core();
}

void pl_crash_out_of_memory(size_t bytes) {
  begin_crash();
  pl_report_out_of_memory(bytes, pl_machine ? pl_memory_available() : 0, trace_here());
  reset_core();
}

void pl_crash_in_interrupt(const char* message) {
  begin_crash();
  pl_report_interrupt_error(message);
  reset_core();
}

void pl_crash_fault(uint32_t pc, uint32_t lr, bool in_handler) {
  begin_crash();
  // The script that a handler interrupted had no part in its fault.
  pl_report_fault(pc, lr, in_handler ? "" : trace_here());
  reset_core();
}

void fxAbort(txMachine* the, int status) {
  if (status == XS_STACK_OVERFLOW_EXIT) pl_crash_stack_overflow();
  if (status == XS_NOT_ENOUGH_MEMORY_EXIT || status == XS_NO_MORE_KEYS_EXIT) {
    pl_crash_out_of_memory(0);
  }
  if (status == XS_UNHANDLED_EXCEPTION_EXIT) pl_crash_uncaught(the);
  begin_crash();
  if (status == XS_UNHANDLED_REJECTION_EXIT) {
    describe_exception(the);
    pl_report_rejection(description, trace_text);
  } else {
    pl_format(description, DESCRIPTION_BYTES, "engine failure %d", status);
    pl_report_exception(description, trace_here());
  }
  reset_core();
}
