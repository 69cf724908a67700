// Included in xsMemory.c. Marking recurses once for each array, closure or private field on a path,
// so a long list would overflow the C stack. Objects found too deep wait in a list instead.
#define PL_MAX_MARK_DEPTH 10

static void pl_mark_now(txMachine* the, txSlot* instance, txMarkRoot marker);

static void fxMarkInstance(txMachine* the, txSlot* instance, txMarkRoot marker) {
  static int depth;
  static txSlot* waiting;
  if (depth == PL_MAX_MARK_DEPTH) {
    // Marked, so that no other path uses its `garbage` link meanwhile.
    instance->flag |= XS_MARK_FLAG;
    instance->value.instance.garbage = waiting;
    waiting = instance;
    return;
  }
  depth++;
  pl_mark_now(the, instance, marker);
  while (depth == 1 && waiting) {
    instance = waiting;
    waiting = instance->value.instance.garbage;
    instance->flag &= ~XS_MARK_FLAG;
    pl_mark_now(the, instance, marker);
  }
  depth--;
}
