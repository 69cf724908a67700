// Entering and leaving native code. It has bare pointers into the heap, so a function that may
// cause a collection first takes a hold, under which nothing that it points to moves or is freed.
#ifndef PL_HOLD_H
#define PL_HOLD_H

/** Whether the interpreted caller had masked interrupts, for a throw out of a critical section. */
static uint32_t pl_mask_of_caller;

PL_INLINE void pl_enter(void) { pl_mask_of_caller = pl_interrupt_mask(); }

/** Set while a function runs that can start again in doubles, should an integer not do. */
static c_jmp_buf* pl_retry;

/** A handler that shares the function must leave the one that it interrupted alone. */
static inline void pl_forgo_retry(void) {
  if (!pl_current_exception()) pl_retry = NULL;
}

/** Undoes what native code had begun. */
static void pl_leave(void) {
  pl_retry = NULL;
  pl_restore_interrupts(pl_mask_of_caller);
}

static void pl_settle_arrays(txMachine* the, bool is_ending);

/** Script that `binding` calls may come here again. */
PL_SLOW void pl_run_held(txMachine* the, txCallback binding) {
  const uintptr_t* waiting = pl_waiting_stack;
  uint32_t mask = pl_interrupt_mask();
  volatile bool has_thrown = false;
  if (!pl_holds) {
    pl_begin_hold(the);
    pl_held_stack = __builtin_frame_address(0);
  }
  pl_holds++;
  mxTry(the) { binding(the); }
  mxCatch(the) { has_thrown = true; }
  if (has_thrown) {
    pl_waiting_stack = waiting;
    pl_mask_of_caller = mask;
    pl_leave();
  }
  pl_free_scratch();
  if (pl_holds == 1) pl_settle_arrays(the, true);
  if (!--pl_holds) pl_end_hold(the);
  if (has_thrown) fxJump(the);
}

#endif
