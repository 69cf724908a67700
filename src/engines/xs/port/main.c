// Starts the engine, runs the script, and then turns its event loop for ever.
#include "program.h"
#include "trace.h"

txMachine* pl_machine;
/** By this, the emulator tells a turn that never ends from a busy event loop. */
volatile uint32_t pl_turns;

char* fxCStackLimit(void) { return pl_stack_limit; }

// The loop looks at the queue after every turn, so it needs no telling.
void fxQueuePromiseJobs(txMachine* the) {}

static void collect(txMachine* the) { fxCollectGarbage(the); }

static void memory(txMachine* the) {
  bool available = mxArgc > 0 && fxToInteger(the, mxArgv(0)) == 1;
  fxInteger(the, mxResult, available ? pl_memory_available() : pl_memory_in_use());
}

/** Leaves the script's value on the stack: a promise, if it has top-level await. */
static void run_script(txMachine* the) {
  mxPush(mxGlobal);
  mxPushReference(pl_script_function);
  mxCall();
  mxRunCount(0);
}

static void finish_turn(txMachine* the, txSlot* script_value) {
  do {
    while (mxPendingJobs.value.reference->next) fxRunPromiseJobs(the);
    fxEndJob(the);  // Finalization callbacks may queue more.
  } while (mxPendingJobs.value.reference->next);

  // The list holds a promise, then its reason, and so on.
  txSlot* rejected = mxUnhandledPromises.value.reference->next;
  if (rejected) {
    mxException.kind = rejected->next->kind;
    mxException.value = rejected->next->value;
    bool at_top_level = mxIsReference(script_value) &&
                        script_value->value.reference == rejected->value.weakRef.target;
    fxAbort(the, at_top_level ? XS_UNHANDLED_EXCEPTION_EXIT : XS_UNHANDLED_REJECTION_EXIT);
  }
  pl_forget_throws();
}

static __attribute__((noreturn, noinline)) void run_event_loop(txMachine* the) {
  pl_start_tracing(the);
  pl_define_global(the, "$collect", collect, 0);
  pl_define_global(the, "$memory", memory, 1);
  pl_define_global(the, "$textOf", pl_text_of, 2);
  pl_install_natives(the);
  run_script(the);
  txSlot* script_value = the->stack;
  txID turn = fxNewNameX(the, "$turn");
  for (;;) {
    finish_turn(the, script_value);
    pl_turns++;
    mxPush(mxGlobal);
    fxCallID(the, turn);
    mxRunCount(0);
    mxPop();
  }
}

void pl_run(void) {
  txMachine* the = pl_machine = pl_create_machine();
  fxBeginHost(the);
  mxTry(the) { run_event_loop(the); }
  mxCatch(the) {}
  pl_crash_uncaught(the);
}
