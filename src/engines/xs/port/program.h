// What src/compiler/xs/program.ts generates for each script, and the port functions that it names.
#ifndef PL_PROGRAM_H
#define PL_PROGRAM_H

#include "port.h"

extern const txByte pl_bytecode[];
extern const txSize pl_bytecode_bytes;

/** Every property name known at build time, by ID, as key slots chained by hash. */
extern txSlot* const pl_keys[];
extern const txID pl_key_count;
extern txSlot* const pl_key_buckets[];
extern const txSize pl_key_bucket_count;

extern const txID pl_global_ids[];
extern const txID pl_global_count;

void pl_no_parser(txMachine* the);
void pl_skip(txMachine* the);
void pl_capture_error(txMachine* the, txSlot* error, txSlot* frame);
txSlot* pl_set_function_length(txMachine* the, txSlot* function, txNumber length);
txSlot* pl_set_function_name(txMachine* the, txSlot* function, txID id, txIndex index, txID former,
                             txString prefix);
void pl_add_function_getters(txMachine* the);

#endif
