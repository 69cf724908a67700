#include "iterator-results.h"

void pl_copy_result(txMachine* the) {
  txSlot* value = fxCheckIteratorResult(the, mxResult);
  mxPush(mxObjectPrototype);
  txSlot* last = fxNextSlotProperty(the, fxNewObjectInstance(the), value, mxID(_value), XS_NO_FLAG);
  fxNextSlotProperty(the, last, value->next, mxID(_done), XS_NO_FLAG);
  mxPullSlot(mxResult);
}
