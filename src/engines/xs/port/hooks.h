// What the patches in src/compiler/xs/patches.ts call.
#ifndef PL_HOOKS_H
#define PL_HOOKS_H

struct sxMachine;
struct sxSlot;

// builtins.c and prepared.c
void pl_absent(struct sxMachine* the);
void pl_add_function_getters(struct sxMachine* the);
/** Call before writing to the properties of an object that may have been prepared in flash. */
void pl_thaw(struct sxMachine* the, struct sxSlot* instance);
/** The same, for an assignment. If a new property would then go in flash, it goes at this link. */
void pl_thaw_to_set(struct sxMachine* the, struct sxSlot* instance, uint16_t id);
struct sxSlot** pl_link_to_flash(struct sxMachine* the, struct sxSlot* instance);
/** The same, for a private field or a weak entry, which even a frozen object can gain. */
void pl_thaw_for_secrets(struct sxMachine* the, struct sxSlot* instance);
/** `**`, or nothing if the script has none. */
extern double (*const pl_power)(double, double);

// names.c
struct sxSlot* pl_built_key(int id);
int pl_built_name(const char* text);

// properties.c
/** Gives `pl_undefined` if there is no such property, and NULL if an exotic object is in the way. */
const struct sxSlot* pl_inherited(struct sxSlot* prototype, uint16_t id);
extern const struct sxSlot pl_undefined;
/** Call before an object gains or loses a property, or gets another prototype. */
void pl_reshape(struct sxSlot* instance);
/** The property behind each global that the script reads, once it has been found. */
extern struct sxSlot* pl_global_cache[];
struct sxSlot* pl_find_global(struct sxMachine* the, unsigned index);
void pl_forget_globals(void);

// memory.c
void pl_after_collect(struct sxMachine* the, int compacted);
void pl_replenish_slots(struct sxMachine* the);
bool pl_is_chunk(struct sxMachine* the, const void* data);

// trace.c
void pl_note_throw(struct sxMachine* the, struct sxSlot* value);
void pl_note_rejection(struct sxMachine* the, struct sxSlot* value);
void pl_error_stack(struct sxMachine* the);

// Short cuts in arrays.c and decimal.c. Each gives false, or NULL, if the case is not its own.
bool pl_call_with_element(struct sxMachine* the, struct sxSlot* function, uint32_t index,
                          struct sxSlot* element);
bool pl_reduce_element(struct sxMachine* the, struct sxSlot* function, uint32_t index);
bool pl_push_element(struct sxMachine* the);
struct sxSlot* pl_new_plain_species(struct sxMachine* the, double length);
bool pl_to_fixed(struct sxMachine* the);
bool pl_shortest_decimal(double value, char* text);
char* pl_integer_text(int32_t value, char* text);

// text.c: the engine's conversions between UTF-16 indexes and bytes, which remember their place.
int32_t pl_text_length(const char* text);
int32_t pl_text_offset(const char* text, int32_t index);
int32_t pl_text_index(const char* text, int32_t offset);
int32_t pl_text_bytes(const char* text);

/** JavaScript's ToUint32, without floating-point arithmetic. */
uint32_t pl_wrap32(double value);

#endif
