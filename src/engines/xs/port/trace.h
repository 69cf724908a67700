// Where in the script something happened, as offsets into the bytecode.
#ifndef PL_TRACE_H
#define PL_TRACE_H

#include "port.h"

#define PL_TRACE_FRAMES 6
#define PL_TRACE_TEXT_BYTES (PL_TRACE_FRAMES * 7 + 1)

/** Innermost first; a zero ends it early. */
typedef struct {
  uint32_t offsets[PL_TRACE_FRAMES];
} PlTrace;

PlTrace pl_trace_here(txMachine* the);
/** Where an error was made, or where another value was thrown or rejected with. */
PlTrace pl_trace_of(txMachine* the, txSlot* value);
/** Each offset as a space and hex digits. */
void pl_format_trace(const PlTrace* trace, char text[PL_TRACE_TEXT_BYTES]);

void pl_start_tracing(txMachine* the);
void pl_forget_throws(void);

#endif
