// The way into interpreter.c.
#ifndef PL_INTERPRET_H
#define PL_INTERPRET_H

enum { PL_RETURNED = -2, PL_NO_CALL = -1 };

/**
 * Calls the function on the stack with `count` arguments or, for PL_NO_CALL, goes on from the
 * current instruction. Gives PL_RETURNED once a function has returned to C. Otherwise it gives what
 * fxRunID must do next: the current instruction (PL_NO_CALL), or a call with so many arguments.
 */
int pl_interpret(txMachine* the, int count);

/** What `try` keeps. One that is freed waits for the next `try`. */
txJump* pl_new_jump(size_t bytes);
void pl_free_jump(txJump* jump);

#endif
