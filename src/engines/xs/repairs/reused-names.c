// XS makes a name for every key that is stored or only looked for, and by itself keeps them all.
#include "reused-names.h"

#define SEEN XS_DONT_DELETE_FLAG
/** A search that frees fewer was not worth its time. */
#define MIN_FREED 24

/** Key slots that keep their IDs, and are in no bucket. */
static txSlot* unused;

static void note_id(txMachine* the, txID id) {
  if (id < the->keyOffset || id >= the->keyIndex) return;
  txSlot* key = the->keyArray[id - the->keyOffset];
  if (key && (key->flag & PL_REUSABLE_NAME)) key->flag |= SEEN;
}

/** Garbage that has not been collected only keeps a name for longer. */
static void note_slots(txMachine* the, txSlot* slot, txSlot* end) {
  for (; slot < end; slot++) {
    if (slot->kind == XS_KEY_KIND) continue;
    if (slot->ID >= the->keyOffset) note_id(the, slot->ID);
    if (slot->kind == XS_AT_KIND) note_id(the, slot->value.at.id);
    if (slot->kind == XS_STACK_KIND && slot->value.stack.address) {
      note_slots(the, slot->value.stack.address, slot->value.stack.address + slot->value.stack.length);
    }
  }
}

static int free_unused_names(txMachine* the) {
  for (txSlot* slot = the->freeHeap; slot; slot = slot->next) slot->ID = XS_NO_ID;
  for (txSlot* block = the->firstHeap; block; block = block->next) {
    note_slots(the, block + 1, block->value.reference);
  }
  note_slots(the, the->stack, the->stackTop);

  int count = 0;
  for (int i = 0; i < the->keyIndex - the->keyOffset; i++) {
    txSlot* key = the->keyArray[i];
    if (!key || !(key->flag & PL_REUSABLE_NAME)) continue;
    if (key->flag & SEEN) {
      key->flag &= ~SEEN;
      continue;
    }
    txSlot** link = &the->nameTable[key->value.key.sum % the->nameModulo];
    while (*link != key) link = &(*link)->next;
    *link = key->next;
    key->flag &= ~PL_REUSABLE_NAME;
    key->kind = XS_KEY_X_KIND;
    key->value.key.string = "";
    key->next = unused;
    unused = key;
    count++;
  }
  return count;
}

static void make_room(txMachine* the) {
  int count = free_unused_names(the);
  if (count >= MIN_FREED) return;
  fxCollect(the, 0);
  count += free_unused_names(the);
  if (count < MIN_FREED) fxGrowKeys(the, (the->keyCount - the->keyOffset) / 2);
}

txID pl_reuse_name(txMachine* the, txSlot* text, txU4 sum) {
  if (!unused && the->keyIndex == the->keyCount) make_room(the);
  txSlot* key = unused;
  if (!key) return XS_NO_ID;
  unused = key->next;
  txSlot** bucket = &the->nameTable[sum % the->nameModulo];
  key->next = *bucket;
  *bucket = key;
  key->flag |= PL_REUSABLE_NAME;
  key->kind = XS_KEY_KIND;
  key->value.key.string = text->value.string;
  key->value.key.sum = sum;
  return key->ID;
}
