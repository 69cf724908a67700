// What src/compiler/xs/program.ts generates for each script, and the port functions that it names.
#ifndef PL_PROGRAM_H
#define PL_PROGRAM_H

#include "port.h"

extern const txByte pl_bytecode[];
extern const txSize pl_bytecode_bytes;

/** Every property name known at build time, by ID, and chained by hash. */
#define PL_NAME_BUCKETS 128
extern const txID pl_name_count;
extern const char pl_name_text[];
/** A name starts at the offset of its group of 16, plus its own. */
extern const uint32_t pl_name_groups[];
extern const uint16_t pl_name_offsets[];
extern const txID pl_name_buckets[PL_NAME_BUCKETS], pl_name_links[];

extern const txID pl_global_ids[];
extern const txID pl_global_count;

/** The variables of the script's top level that its functions use. */
extern txSlot pl_cells[];
extern const txID pl_cell_names[], pl_cell_count;

/** See prepared.c. Fixed objects are functions that are only ever called. */
extern txSlot pl_objects[];
extern const txSize pl_object_count;
extern const txSlot pl_fixed_objects[], pl_script_function[];
/** The engine's own roots lie below this. */
extern const txSlot pl_roots_end[];

void pl_no_parser(txMachine* the);
void pl_capture_error(txMachine* the, txSlot* error, txSlot* frame);
txSlot* pl_set_function_length(txMachine* the, txSlot* function, txNumber length);
txSlot* pl_set_function_name(txMachine* the, txSlot* function, txID id, txIndex index, txID former,
                             txString prefix);

#endif
