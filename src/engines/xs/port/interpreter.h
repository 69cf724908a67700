// Instructions of our own, which patches put inside the interpreter's loop (fxRunID).
#ifndef PL_INTERPRETER_H
#define PL_INTERPRETER_H

// Reads a global through pl_global_cache. It takes the opcode of FILE, which only debuggers use.
#define PL_RUN_GET_GLOBAL                                  \
  index = mxRunU2(1);                                      \
  mxNextCode(3);                                           \
  slot = pl_global_cache[index];                           \
  if (slot && slot->kind != XS_ACCESSOR_KIND) {            \
    mxPushKind(slot->kind);                                \
    mxStack->value = slot->value;                          \
    mxBreak;                                               \
  }                                                        \
  mxPushKind(XS_REFERENCE_KIND);                           \
  mxStack->value.reference = mxGlobal.value.reference;     \
  mxSaveState;                                             \
  slot = pl_find_global(the, index);                       \
  primitive = 0;                                           \
  goto XS_CODE_GET_ALL;

// A `throw` statement, as against the throw that ends a `finally`. It takes the unused RETHROW.
#define PL_RUN_THROW_STATEMENT \
  mxException = *mxStack;      \
  mxSaveState;                 \
  pl_note_throw(the, mxStack);

#endif
