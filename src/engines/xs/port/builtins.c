// Names that live in flash, stand-ins for built-ins that were left out, and the cache of globals.
#include "program.h"

void fxBuildKeys(txMachine* the) {
  memcpy(the->nameTable, pl_key_buckets, pl_key_bucket_count * sizeof(txSlot*));
  the->keyArrayHost = (txSlot**)pl_keys;
  the->keyIndex = the->keyOffset = pl_key_count;
  the->keyCount += pl_key_count;
}

void pl_absent(txMachine* the) {
  mxTypeError("this built-in is not in the image, because the program never spells its name");
}

void pl_no_parser(txMachine* the) {
  mxEvalError("code cannot be made from text: the image has no parser");
}

void pl_skip(txMachine* the) {}

/** The one function that stands for all absent methods. Its first property keeps it alive. */
static txSlot* absent_function(txMachine* the) {
  static txSlot* function;
  if (!function) {
    function = fxNewHostFunction(the, pl_absent, 0, XS_NO_ID, XS_NO_ID);
    function->flag |= XS_CAN_CONSTRUCT_FLAG;
    mxPop();
  }
  return function;
}

txSlot* pl_next_absent(txMachine* the, txSlot* last, int id, int flag) {
  return fxNextReferenceProperty(the, last, absent_function(the), id, flag);
}

/** Properties are searched in order, so those that the program uses should come first. */
static void move_absent_last(txSlot* instance, const txSlot* absent) {
  txSlot *moved = NULL, **link = &instance->next;
  while (*link) {
    txSlot* property = *link;
    if (mxIsReference(property) && property->value.reference == absent) {
      *link = property->next;
      property->next = moved;
      moved = property;
    } else {
      link = &property->next;
    }
  }
  *link = moved;
}

void pl_finish_builtins(txMachine* the) {
  pl_add_function_getters(the);
  txSlot* absent = absent_function(the);
  for (int index = XS_SYMBOL_ID_COUNT; index < mxEmptyCodeStackIndex; index++) {
    txSlot* intrinsic = &the->stackPrototypes[-1 - index];
    if (mxIsReference(intrinsic)) {
      move_absent_last(intrinsic->value.reference, absent);
    } else if (mxIsUndefined(intrinsic) && index != _undefined) {
      // The engine compares objects with some of these without looking at their kind.
      fxReference(the, intrinsic, absent);
    }
  }
}

txSlot* pl_find_global(txMachine* the, unsigned index) {
  txSlot* global = mxGlobal.value.reference;
  txID id = pl_global_ids[index];
  txSlot* property = pl_global_cache[index] = mxBehaviorGetProperty(the, global, id, 0, XS_OWN);
  if (!property) property = mxBehaviorGetProperty(the, global, id, 0, XS_ANY);
  if (!property) mxDebugID(XS_REFERENCE_ERROR, "%s is not defined", id);
  return property;
}

void pl_forget_globals(void) { memset(pl_global_cache, 0, pl_global_count * sizeof(txSlot*)); }

void pl_define_global(txMachine* the, const char* name, txCallback callback, int argument_count) {
  txID id = fxNewNameX(the, (txString)name);
  fxNewHostFunction(the, callback, argument_count, id, XS_NO_ID);
  mxPush(mxGlobal);
  mxSetID(id);
  mxPop();
}
