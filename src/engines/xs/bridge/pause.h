// Entering and leaving native code. It holds bare pointers into the heap, so while it runs nothing
// may be collected: a function that allocates pauses the collector, and the heap grows instead.
#ifndef PL_PAUSE_H
#define PL_PAUSE_H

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

/** Memory for native code's own use, which lasts until it returns to the script or throws. */
typedef struct pl_scratch {
  struct pl_scratch* next;
  /** A typed array that native code has met, and may have to find again by its bytes. */
  txSlot* array;
  uint8_t data[] PL_ALIGNED;
} pl_scratch;

/** How many native calls have the collector paused: more than one if script that they call makes another. */
static int pl_pauses;
static pl_scratch* pl_scratches;
/** The end of the latest string that was built, and the room after it. */
static char* pl_text_end;
static int32_t pl_text_room;

PL_THROWS void pl_out_of_memory(void) { pl_throw(PL_RANGE_ERROR, "out of memory; native code frees nothing until it returns"); }

PL_SLOW void* pl_new_scratch(uint32_t count, uint32_t element_bytes, uint32_t site) {
  PL_REQUIRE(count <= (1u << 28) / element_bytes, PL_INDEX | site);
  pl_scratch* scratch = c_calloc(1, sizeof(pl_scratch) + count * element_bytes);
  if (!scratch) pl_out_of_memory();
  scratch->next = pl_scratches;
  pl_scratches = scratch;
  return scratch->data;
}

PL_SLOW void pl_release_latest_scratch(void) {
  pl_scratch* scratch = pl_scratches;
  pl_scratches = scratch->next;
  c_free(scratch);
}

/** Makes up for a collection that a pause put off, and sees that garbage has at most half the room. */
PL_INLINE void pl_make_room(txMachine* the) {
  static size_t best_room;
  size_t room = pl_memory_available();
  if (!best_room) best_room = room + pl_memory_in_use();
  if (room > best_room) best_room = room;
  if (room >= best_room / 2 && !(the->collectFlag & XS_SKIPPED_COLLECT_FLAG)) return;
  the->collectFlag &= ~XS_SKIPPED_COLLECT_FLAG;
  fxCollectGarbage(the);
  best_room = pl_memory_available();
}

PL_SLOW void pl_run_paused(txMachine* the, txCallback binding) {
  txBoolean collecting = the->collectFlag & XS_COLLECTING_FLAG;
  if (collecting) pl_make_room(the);
  pl_scratch* older = pl_scratches;
  uint32_t mask = pl_interrupt_mask();
  volatile bool has_thrown = false;
  the->collectFlag &= ~XS_COLLECTING_FLAG;
  pl_pauses++;
  mxTry(the) { binding(the); }
  mxCatch(the) { has_thrown = true; }
  pl_pauses--;
  the->collectFlag |= collecting;
  pl_text_end = NULL;
  while (pl_scratches != older) pl_release_latest_scratch();
  if (!has_thrown) return;
  pl_mask_of_caller = mask;
  pl_leave();
  if (collecting && pl_is_out_of_memory(&mxException)) pl_out_of_memory();
  fxJump(the);
}

#endif
