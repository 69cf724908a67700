// Errors that name the property, function or value, in Node's words.
#ifndef PL_ERRORS_H
#define PL_ERRORS_H

#include "xsAll.h"

/** Cuts off a character that truncation has left incomplete. */
void pl_end_at_character(char* text);
/** Neither allocates nor runs script. `digits` may be used. */
const char* pl_primitive_text(txMachine* the, txSlot* value, char digits[32]);

/** `format` has one %s, for the site that ends at `code` if it has a name, else for `value`. */
void pl_throw_about(txMachine* the, const char* format, txSlot* value, const txByte* code)
    __attribute__((noreturn));
void pl_throw_about_key(txMachine* the, const char* format, txID id, txIndex index)
    __attribute__((noreturn));
/** `value` is undefined or null, where an object is needed. */
void pl_throw_no_object(txMachine* the, txSlot* value) __attribute__((noreturn));
void pl_throw_not_iterable(txMachine* the, txSlot* value) __attribute__((noreturn));

/** The setter of Error.prototype.stack. */
void pl_set_error_stack(txMachine* the);

/** In the port's crash.c. `bytes` is 0 if the size is not known. */
void pl_crash_out_of_memory(size_t bytes) __attribute__((noreturn));

#endif
