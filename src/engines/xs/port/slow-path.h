// Included in xsRun.c. The engine's own interpreter, fxRunID, runs one instruction at a time: those
// that interpreter.c leaves to it.
#ifndef PL_SLOW_PATH_H
#define PL_SLOW_PATH_H

#include "interpret.h"

#undef mxBreak
#define mxBreak goto PL_RESUME
#define fx_pow pl_power
#undef c_malloc
#undef c_free
#define c_malloc pl_new_jump
#define c_free pl_free_jump

// Size matters more than speed here, and the engine saves and restores its state in 300 places.
#undef mxFrame
#undef mxScope
#undef mxSaveState
#undef mxRestoreState
#define mxFrame the->frame
#define mxScope the->scope
#define mxSaveState { the->stack = mxStack, the->code = mxCode; }
#define mxRestoreState { mxStack = the->stack, mxCode = the->code; }

// It takes the place of the instruction that does nothing, which no script holds.
#define PL_RUN_FAST_PATH                        \
  fxAbort(the, XS_FATAL_CHECK_EXIT);            \
  PL_RESUME:                                    \
  mxSaveState;                                  \
  count = pl_interpret(the, PL_NO_CALL);        \
  if (count == PL_RETURNED) return;             \
  PL_CONTINUE:                                  \
  mxRestoreState;                               \
  mxEnvironment = mxFrameToEnvironment(mxFrame); \
  offset = count;                               \
  if (count != PL_NO_CALL) goto XS_CODE_RUN_ALL; \
  mxFirstCode();                                \
  goto* bytes[byte];

// Reads a global that is not yet in pl_global_cache. It takes FILE, which only debuggers use.
#define PL_RUN_GET_GLOBAL                              \
  index = mxRunU2(1);                                  \
  mxNextCode(3);                                       \
  mxPushKind(XS_REFERENCE_KIND);                       \
  mxStack->value.reference = mxGlobal.value.reference; \
  mxSaveState;                                         \
  slot = pl_find_global(the, index);                   \
  primitive = 0;                                       \
  goto XS_CODE_GET_ALL;

// A `throw` statement, as against the throw that ends a `finally`. It takes the unused RETHROW.
#define PL_RUN_THROW_STATEMENT \
  mxException = *mxStack;      \
  mxSaveState;                 \
  pl_note_throw(the, mxStack);

#endif
