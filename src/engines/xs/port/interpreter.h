// What the interpreter shares with its helpers, which keep its registers free for itself. A helper
// works on the->stack, and gives false or NULL, with nothing changed, if the case is not its own.
#ifndef PL_INTERPRETER_H
#define PL_INTERPRETER_H

#include "program.h"
// This needs the one above.
#include "interpret.h"

#define PL_ALWAYS static inline __attribute__((always_inline))

/** Set on a prototype that pl_inherited_cache depends on. The engine has no use for it here. */
#define PL_CACHED_FLAG XS_DONT_MARSHALL_FLAG

/** Unsigned, since Thumb-1 takes two instructions to load a signed byte. */
#define KIND(slot) (*(const txU1*)&(slot)->kind)

/** By words: for the union, GCC would work out two addresses first. */
PL_ALWAYS void pl_copy_value(txSlot* to, const txSlot* from) {
  to->value.instance.garbage = from->value.instance.garbage;
  to->value.instance.prototype = from->value.instance.prototype;
}

PL_ALWAYS void pl_set_slot(txSlot* to, const txSlot* from) {
  to->kind = KIND(from);
  pl_copy_value(to, from);
}

/** Also clears the flags and the ID. */
PL_ALWAYS void pl_init_slot(txSlot* to, const txSlot* from) {
  mxInitSlotKind(to, KIND(from));
  pl_copy_value(to, from);
}

PL_ALWAYS void pl_init_reference(txSlot* to, txSlot* instance) {
  mxInitSlotKind(to, XS_REFERENCE_KIND);
  to->value.reference = instance;
}

/** The four slots of a call that follow its `this` and function: count, frame, result, target. */
PL_ALWAYS void pl_init_frame(txSlot* count) {
  for (int i = 0; i < 4; i++) mxInitSlotKind(count + i, XS_UNDEFINED_KIND);
}

PL_ALWAYS bool pl_is_string(const txSlot* slot) {
  return (txU1)(KIND(slot) - XS_STRING_KIND) <= XS_STRING_X_KIND - XS_STRING_KIND;
}

/** An object's own property with a name, if the object keeps it in its list. */
PL_ALWAYS txSlot* pl_own_property(const txSlot* instance, txID id) {
  txSlot* property = instance->next;
  while (property && (property->ID != id || (property->flag & XS_INTERNAL_FLAG))) {
    property = property->next;
  }
  return property;
}

/** The number of elements for which an array has room in its chunk. */
PL_ALWAYS txIndex pl_stored_count(const txSlot* array) {
  const txSlot* elements = array->value.array.address;
  return elements ? (txIndex)((const txChunk*)elements - 1)->size / sizeof(txSlot) : 0;
}

/** The element of an array without holes, unless it has attributes of its own. */
PL_ALWAYS txSlot* pl_array_element(const txSlot* instance, txIndex index) {
  const txSlot* array = instance->next;
  if (!(instance->flag & XS_EXOTIC_FLAG) || array->ID != XS_ARRAY_BEHAVIOR) return NULL;
  txIndex length = array->value.array.length;
  if (index >= length || pl_stored_count(array) != length) return NULL;
  txSlot* element = array->value.array.address + index;
  return element->flag || KIND(element) == XS_ACCESSOR_KIND ? NULL : element;
}

// properties.c

/** Where the search for a name from some prototype ended. */
typedef struct {
  uint32_t key;
  const txSlot* property;
} PlInherited;

#define PL_INHERITED_COUNT 128
extern PlInherited pl_inherited_cache[PL_INHERITED_COUNT];

/** Unique, since every prototype is in the same 512 KB of RAM. */
PL_ALWAYS uint32_t pl_inherited_key(const txSlot* prototype, txID id) {
  return (uintptr_t)prototype >> 2 ^ id << 17;
}

PL_ALWAYS PlInherited* pl_inherited_entry(const txSlot* prototype, txID id) {
  return &pl_inherited_cache[((uintptr_t)prototype >> 4 ^ id) % PL_INHERITED_COUNT];
}

/** Of a primitive or an exotic object, as pl_inherited gives it. */
const txSlot* pl_property_of_other(txMachine* the, const txSlot* value, txID id);
/** The slot, which may be new, that an assignment to the object at stack[1] goes to. */
const txSlot* pl_assigned_property(txMachine* the, txID id);
bool pl_define_property(txMachine* the, txID id);
txSlot* pl_private_field(const txSlot* object, const txSlot* name);
void pl_forget_inherited(void);

// elements.c
txSlot* pl_typed_array(const txSlot* instance);
txIndex pl_typed_length(const txSlot* type);
bool pl_get_element(txSlot* object, txIndex index);
bool pl_set_element(txSlot* instance, txIndex index, const txSlot* value);

/** Takes a step of the iterator in a `for of`, without calling it. */
bool pl_next_element(txSlot* result, txSlot* iterator);

// allocation.c

void pl_release_jumps(void);
txSlot* pl_new_slot(txMachine* the, txU4 kind_flag_id);
/** Each of these four pushes what it makes. */
txSlot* pl_new_object(txMachine* the, txSlot* prototype);
txSlot* pl_new_array(txMachine* the);
void pl_new_function(txMachine* the, txID name);
void pl_new_environment(txMachine* the);
void pl_capture(txMachine* the, const txSlot* variable);
void pl_size_array(txMachine* the, txIndex length);
bool pl_construct_this(txMachine* the);

// operators.c

bool pl_is_truthy(const txSlot* value);
const char* pl_type_of(const txSlot* value);
/** Each leaves its result in stack[1]. */
bool pl_calculate(txMachine* the, int opcode);
bool pl_make_integers(txSlot* right);
/** 0 or 1, or -1 if the case is not its own. */
int pl_compare(const txSlot* right, int opcode);
int pl_is_instance(const txSlot* right);

#endif
