// Walks nested values for JSON.stringify and for a reviver, with no recursion.
#ifndef PL_JSON_H
#define PL_JSON_H

#include "xsAll.h"

/** An object or array being walked, as it lies on the script stack. */
typedef struct {
  txSlot key;
  /** An array's length, or a list of the keys still to come. */
  txSlot rest;
  txSlot holder;
} JsonLevel;

/** Throws a RangeError unless one more array or object can be opened inside `depth` of them. */
void pl_json_check_depth(txMachine* the, int depth);
/** Pushes a level whose holder has `value` under the key "", then the value. Gives that level. */
JsonLevel* pl_json_start(txMachine* the, txSlot* value);
/** Makes a level of the object on the stack, for its own keys or for those in the list `only`. */
void pl_json_enter(txMachine* the, JsonLevel* root, txSlot* only);
/** Pushes the next value of the level on top of the stack, if it has one. */
bool pl_json_next(txMachine* the);
/** Replaces the value on the stack by holder.function(key, value). */
void pl_json_call(txMachine* the, txSlot* function);

#endif
