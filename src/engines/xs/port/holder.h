// How native code that holds bare pointers into the heap takes part in a collection: see
// ../bridge/held-heap.h.
#ifndef PL_HOLDER_H
#define PL_HOLDER_H

/** While chunks move: in a size, that room follows; in the word at that room's start, that it stays. */
#define PL_HAS_ROOM 1

typedef struct {
  /** @returns false to call the collection off. */
  bool (*before_marking)(txMachine* the, bool compacts);
  /** @returns the chunks' new end if it has planned their places itself, and else NULL. */
  txByte* (*after_marking)(txMachine* the, bool compacts);
  void (*after_moving)(txMachine* the);
} pl_holder_hooks;

/** For `before_marking`. It takes NULL too. */
void pl_mark_instance(txSlot* instance);

/** NULL in firmware with no such code. */
extern const pl_holder_hooks* pl_holder;

#endif
