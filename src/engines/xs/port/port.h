// The port's interface to generated native code, and between its own files.
#ifndef PL_PORT_H
#define PL_PORT_H

#include "xsAll.h"

// Defined by the generated C.
void pl_start_chip(void);
void pl_install_natives(txMachine* the);
void pl_dispatch_interrupt(void);
uint32_t pl_micros(void);
uint32_t pl_micros_high(void);

/** NULL until the engine has started. */
extern txMachine* pl_machine;

#define PL_SLOTS_PER_BLOCK 64

/** Both chips have their flash below their RAM. */
static inline bool pl_is_in_flash(const void* address) { return (uintptr_t)address - 1 < 0x1fffffff; }

extern txSlot pl_function_prototype[];
txMachine* pl_create_machine(void);
void pl_forget_texts(void);

void pl_run(void) __attribute__((noreturn));
void pl_define_global(txMachine* the, const char* name, txCallback callback, int argument_count);

/**
 * Zeroed memory that never moves, to be released with free(). Unlike malloc(), which returns NULL
 * at once, it collects garbage (so chunks may move) before it crashes as out of memory.
 */
void* pl_allocate(txMachine* the, size_t bytes);
/** Moves an ArrayBuffer's bytes, once, to where they stay until it is collected. May collect. */
void* pl_pin_buffer(txMachine* the, txSlot* instance);

/** Copies an engine string as UTF-8. Gives the bytes copied, or `limit + 1` if there were more. */
uint32_t pl_copy_utf8(const char* text, uint8_t* out, uint32_t limit);

/** `$textOf(units, count)`: the string of the first `count` elements of a Uint16Array. */
void pl_text_of(txMachine* the);

extern char pl_heap_start[], pl_heap_end[];
#define pl_may_be_in_heap(word) ((uintptr_t)pl_heap_start <= (word) && (word) <= (uintptr_t)pl_heap_end)

size_t pl_memory_in_use(void);
size_t pl_memory_available(void);

// Defined by the linker script.
extern char pl_stack_bottom[], pl_stack_limit[], pl_stack_top[];
extern txSlot pl_script_stack[], pl_script_stack_end[];

void pl_crash_in_interrupt(const char* message) __attribute__((noreturn));
void pl_crash_stack_overflow(void) __attribute__((noreturn));
void pl_crash_fault(uint32_t pc, uint32_t lr, bool in_handler) __attribute__((noreturn));
void pl_crash_uncaught(txMachine* the) __attribute__((noreturn));

#endif
