// What ../../xs/bridge needs of a port, on the Moddable SDK's own XS. host.c defines it.
#ifndef PL_PORT_H
#define PL_PORT_H

#include "xsAll.h"

// Defined by the generated C.
void pl_install_natives(txMachine* the);

extern txMachine* pl_machine;

// Making the RangeError may start a collection, which recurses, so native code stops well short.
#ifdef PICO_BUILD
// XS knows no limit here. The stack may use both scratch banks, down to the heap's end.
extern char __StackLimit[];
#define pl_stack_limit (__StackLimit + 2048)
#else
#define pl_stack_limit (pl_machine->stackLimit + (sizeof(void*) == 8 ? 32768 : 2048))
#endif

/** The bridge names it, but here no native code runs in an interrupt or before the engine. */
void pl_crash_in_interrupt(const char* message) __attribute__((noreturn));

void pl_define_global(txMachine* the, const char* name, txCallback callback, int argument_count);

/** Zeroed memory that never moves, to be released with c_free(). May collect. */
void* pl_allocate(txMachine* the, size_t bytes);
/** Moves an ArrayBuffer's bytes, once, to where they stay until it is collected. May collect. */
void* pl_pin_buffer(txMachine* the, txSlot* instance);

/** The heap is the platform's, which only keeps clear of the lowest addresses. */
#define pl_may_be_in_heap(word) ((word) > 0xffff)

size_t pl_memory_in_use(void);
/** What the machine's heap can give without growing. */
size_t pl_memory_available(void);

/** As `| 0` would. */
uint32_t pl_wrap32(double value);

#endif
