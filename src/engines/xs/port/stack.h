// Included in xsAll.h. The engine pushes and pulls in thousands of places, so these are calls.
#ifndef PL_STACK_H
#define PL_STACK_H

void pl_push(txMachine* the, txKind kind, uint32_t word);
void pl_push_slot(txMachine* the, const txSlot* slot);
void pl_push_undefined(txMachine* the);
void pl_push_frame(txMachine* the);
void pl_pull_slot(txMachine* the, txSlot* slot);
/** Calls the function that is on the stack with its frame and `count` arguments. */
void pl_call(txMachine* the, int count);

#undef mxCall
#undef mxDub
#undef mxPull
#undef mxPullSlot
#undef mxPush
#undef mxPushBoolean
#undef mxPushInteger
#undef mxPushNull
#undef mxPushReference
#undef mxPushSlot
#undef mxPushStringX
#undef mxPushUndefined
#undef mxPushUninitialized
#undef mxRunCount

#define mxCall() pl_push_frame(the)
#define mxDub() pl_push_slot(the, the->stack)
#define mxPull(slot) pl_pull_slot(the, &(slot))
#define mxPullSlot(slot) pl_pull_slot(the, slot)
#define mxPush(slot) pl_push_slot(the, &(slot))
#define mxPushBoolean(value) pl_push(the, XS_BOOLEAN_KIND, (txBoolean)(value))
#define mxPushInteger(value) pl_push(the, XS_INTEGER_KIND, (txInteger)(value))
#define mxPushNull() pl_push(the, XS_NULL_KIND, 0)
#define mxPushReference(instance) pl_push(the, XS_REFERENCE_KIND, (uintptr_t)(instance))
#define mxPushSlot(slot) pl_push_slot(the, slot)
#define mxPushStringX(text) pl_push(the, XS_STRING_X_KIND, (uintptr_t)(text))
#define mxPushUndefined() pl_push_undefined(the)
#define mxPushUninitialized() pl_push(the, XS_UNINITIALIZED_KIND, 0)
#define mxRunCount(count) pl_call(the, count)

#endif
