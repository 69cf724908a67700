#include "json.h"

#define MAX_DEPTH 128
/** For a call of toJSON, a replacer or a reviver. */
#define SPARE_SLOTS 40

void pl_json_check_depth(txMachine* the, int depth) {
  if (depth >= MAX_DEPTH) mxRangeError("JSON is nested more than %d deep", MAX_DEPTH);
  if (depth > 0 && the->stack - the->stackBottom < SPARE_SLOTS) {
    mxRangeError("JSON is nested more deeply than the stack has room for");
  }
}

static void push_key(txMachine* the, txID id, txIndex index) {
  mxPushUndefined();
  the->stack->kind = XS_AT_KIND;
  the->stack->value.at.id = id;
  the->stack->value.at.index = index;
}

JsonLevel* pl_json_start(txMachine* the, txSlot* value) {
  mxPush(mxObjectPrototype);
  fxNextSlotProperty(the, fxNewObjectInstance(the), value, mxID(__empty_string_), XS_NO_FLAG);
  mxPushUndefined();
  push_key(the, mxID(__empty_string_), 0);
  mxPushSlot(value);
  return (JsonLevel*)(the->stack + 1);
}

static void push_keys(txMachine* the, txSlot* object, txSlot* only) {
  txSlot* last = fxNewInstance(the);
  if (only) {
    while ((only = only->next)) last = fxQueueKey(the, only->value.at.id, only->value.at.index, last);
    return;
  }
  mxBehaviorOwnKeys(the, object, XS_EACH_NAME_FLAG, last);
  mxPushUndefined();
  for (txSlot *property = the->stack, *key; (key = last->next);) {
    if (mxBehaviorGetOwnProperty(the, object, key->value.at.id, key->value.at.index, property) &&
        !(property->flag & XS_DONT_ENUM_FLAG)) {
      last = key;
    } else {
      last->next = key->next;
    }
  }
  mxPop();
}

void pl_json_enter(txMachine* the, JsonLevel* root, txSlot* only) {
  txSlot* object = the->stack->value.reference;
  pl_json_check_depth(the, root - (JsonLevel*)(the->stack + 1));
  if (fxIsArray(the, object)) {
    mxDub();
    mxGetID(mxID(_length));
    txNumber length = fxToLength(the, the->stack);
    fxInteger(the, the->stack, length < INT32_MAX ? length : INT32_MAX);
  } else {
    push_keys(the, object, only);
  }
  push_key(the, XS_NO_ID, -1);
}

bool pl_json_next(txMachine* the) {
  JsonLevel* level = (JsonLevel*)the->stack;
  if (level->rest.kind == XS_INTEGER_KIND) {
    if (++level->key.value.at.index == (txIndex)level->rest.value.integer) return false;
  } else {
    txSlot* list = level->rest.value.reference;
    if (!list->next) return false;
    level->key.value = list->next->value;
    list->next = list->next->next;
  }
  mxPushSlot(&level->holder);
  mxGetAll(level->key.value.at.id, level->key.value.at.index);
  return true;
}

void pl_json_call(txMachine* the, txSlot* function) {
  txSlot* value = the->stack;
  JsonLevel* level = (JsonLevel*)(value + 1);
  mxPushSlot(&level->holder);
  mxPushSlot(function);
  mxCall();
  mxPushUndefined();
  fxKeyAt(the, level->key.value.at.id, level->key.value.at.index, the->stack);
  mxPushSlot(value);
  mxRunCount(2);
  mxPullSlot(value);
}
