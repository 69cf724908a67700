// How interpreted code reads and writes the fields and variables that live in C.
#ifndef PL_FIELDS_H
#define PL_FIELDS_H

/** A field's flags, beside PL_WRITTEN and PL_WHOLE. */
enum {
  PL_HAS_FLAG = 4,
  PL_TAKES_NOTHING = 8,
  /** Its nothing is null, not undefined. */
  PL_NULL = 16,
  PL_TAKES_MINUS_ZERO = 32,
  PL_NEVER_FROZEN = 64,
  /** A handler may use its array, or a driver give that to the DMA. */
  PL_MUST_STAY = 128,
};

typedef union {
  uint8_t byte;
  int32_t word;
  int64_t wide;
  double number;
  void* pointer;
  pl_bytes array;
} pl_content;

/** Moves a field's value whole, whatever an interrupt handler does. */
PL_INLINE void pl_move_content(pl_content* to, const pl_content* from, int type) {
  if (type == PL_TYPE_int32 || type == PL_TYPE_uint32) {
    to->word = from->word;
  } else if (type == PL_TYPE_boolean || type == PL_TYPE_choice) {
    to->byte = from->byte;
  } else if (type >= PL_TYPE_int64) {
    to->wide = from->wide;
  } else if (type <= PL_TYPE_DataView) {
    to->array = from->array;
  } else {
    to->pointer = from->pointer;
  }
}

static void pl_get_field(const pl_field* field, char* base, txSlot* result) {
  char* place = (char*)((uintptr_t)base + field->offset);
  pl_content value = {0};
  bool is_set;
  uint32_t mask = pl_mask_interrupts();
  if (field->type <= PL_TYPE_object) {
    is_set = (value.pointer = pl_referent(field, base));
  } else {
    pl_move_content(&value, (pl_content*)place, field->type);
    is_set = !(field->flags & PL_HAS_FLAG) || place[field->extra];
  }
  pl_restore_interrupts(mask);

  if (!is_set) {
    pl_write_nothing(result, field->flags & PL_NULL);
  } else if (field->type == PL_TYPE_int32) {
    pl_write_int32(result, value.word);
  } else if (field->type == PL_TYPE_boolean) {
    pl_write_bool(result, value.byte);
  } else if (field->type == PL_TYPE_text || field->type == PL_TYPE_any) {
    pl_assign(result, ((txSlot*)value.pointer)->next);
  } else if (field->type <= PL_TYPE_object) {
    pl_write_reference(result, value.pointer);
  } else if (field->type == PL_TYPE_choice) {
    pl_write_literal(result, ((const pl_text*)field->detail)[value.byte].data);
  } else if (field->type == PL_TYPE_float) {
    pl_write_double(result, value.number);
  } else {
    pl_write_int64(result, field->type == PL_TYPE_uint32 ? (uint32_t)value.word : value.wide);
  }
}

/** An object that holds a value, and so follows a string as it moves. It is left on the stack. */
static txSlot* pl_box(txMachine* the, const txSlot* value) {
  txSlot* box = fxNewInstance(the);
  box->next = fxNewSlot(the);
  pl_assign(box->next, value);
  return box;
}

/** @param value NULL for a string that is not there. */
PL_SLOW void pl_keep_value(txSlot** owner, const txSlot* value) {
  txMachine* the = pl_machine;
  if (*owner && value) return pl_assign((*owner)->next, value);
  *owner = value ? pl_box(the, value) : NULL;
  if (value) mxPop();
}

PL_ENGINE pl_spare pl_kept_value(txSlot* box) { return pl_read_any(box ? box->next : &pl_missing, 0); }

PL_ENGINE pl_text pl_kept_text(txSlot* box) {
  return box ? pl_measure(box->next->value.string) : (pl_text){0};
}

PL_INLINE txSlot* pl_buffer_of(const txSlot* array) { return pl_any_view_slot(array)->next->value.reference; }

/** Pins the arrays that went into state during the hold, as far as nothing points to them any more. */
static void pl_settle_arrays(txMachine* the, bool is_ending) {
  // Before any array is looked at, whose address would then be found in a register.
  pl_pointers pointers = is_ending ? (pl_pointers){0} : pl_find_pointers();
  for (pl_unsettled **link = &pl_unsettled_arrays, *entry; (entry = *link);) {
    txSlot* buffer = *entry->owner ? pl_buffer_of(*entry->owner) : NULL;
    bool may_move = buffer && pl_may_move(the, buffer) && buffer->next->value.arrayBuffer.address;
    if (may_move && !is_ending && pl_is_held(pointers, buffer)) {
      link = &entry->next;
      continue;
    }
    if (may_move) pl_pin_buffer(the, buffer);
    // Other state may have the same buffer.
    for (const pl_unsettled* each = pl_unsettled_arrays; each; each = each->next) pl_follow_bytes(each);
    *link = entry->next;
    c_free(entry);
  }
  c_free(pointers.words);
}

#define PL_MANY_UNSETTLED 16

/** Has the array that is now in state pinned later, since native code may be pointing to it. */
PL_SLOW void pl_settle_later(void* value, txSlot** owner, pl_instance* self) {
  txMachine* the = pl_machine;
  int count = 0;
  if (!*owner || !pl_may_move(the, pl_buffer_of(*owner))) return;
  for (const pl_unsettled* each = pl_unsettled_arrays; each; each = each->next, count++) {
    if (each->owner == owner) return;
  }
  pl_unsettled* entry = pl_allocate(the, sizeof(pl_unsettled));
  *entry = (pl_unsettled){pl_unsettled_arrays, value, owner, self ? self->script : NULL};
  pl_follow_bytes(pl_unsettled_arrays = entry);
  if (count % PL_MANY_UNSETTLED == PL_MANY_UNSETTLED - 1) pl_settle_arrays(the, false);
}

PL_SLOW bool pl_is_held_by_caller(const txSlot* buffer) {
  pl_pointers pointers = pl_read_stack(pl_waiting_stack);
  bool is_held = pl_is_held(pointers, buffer);
  c_free(pointers.words);
  return is_held;
}

/** Moves the array's bytes, once, to where they stay; under a hold, perhaps only later. */
static pl_bytes pl_pinned(txMachine* the, const pl_field* field, txSlot* slot) {
  txID constructor = pl_constructor_of(field->type);
  txSlot* buffer = pl_view_slot(pl_instance_in(slot), constructor) ? pl_buffer_of(slot->value.reference) : NULL;
  // A table in flash is a host buffer, which never moves.
  if (buffer && pl_may_move(the, buffer)) {
    if (!pl_holds || !pl_is_held_by_caller(buffer)) pl_pin_buffer(the, buffer);
#ifdef PL_OWN_ENGINE
    else if (field->flags & PL_MUST_STAY) mxRangeError("native code is using this array; pass a slice of it");
#endif
  }
  pl_bytes bytes;
  pl_to_bytes(the, slot, constructor << 2 | (field->flags & (PL_WRITTEN | PL_WHOLE)), &bytes, field->name);
  if (constructor != _DataView) bytes.length >>= slot->value.reference->next->value.typedArray.dispatch->shift;
  return bytes;
}

static pl_content pl_convert_field(txMachine* the, const pl_field* field, txSlot* slot) {
  const char* name = field->name;
  switch (field->type) {
    case PL_TYPE_int32:
      return (pl_content){.word = pl_to_int32(the, slot, true, name)};
    case PL_TYPE_uint32:
      return (pl_content){.word = pl_to_uint32(the, slot, true, name)};
    case PL_TYPE_int64: {
      bool is_minus_zero = (field->flags & PL_TAKES_MINUS_ZERO) && pl_is_negative_zero(slot);
      return (pl_content){.wide = is_minus_zero ? PL_NEGATIVE_ZERO : pl_to_int64(the, slot, true, name)};
    }
    case PL_TYPE_float:
      return (pl_content){.number = pl_to_float(the, slot, name)};
    case PL_TYPE_boolean:
      return (pl_content){.byte = pl_to_boolean(the, slot, name)};
    case PL_TYPE_choice: {
      int32_t index = pl_find_choice(pl_to_text(the, slot, name), field->detail, field->count);
      if (index < 0) pl_wrong_type(the, name, "one of the strings in its type");
      return (pl_content){.byte = index};
    }
    case PL_TYPE_text:
      if (!pl_is_text(slot)) pl_wrong_type(the, name, "a string");
      return (pl_content){.pointer = pl_box(the, slot)};
    case PL_TYPE_any:
      return (pl_content){.pointer = pl_box(the, slot)};
    case PL_TYPE_plain:
      return (pl_content){.pointer = pl_to_plain(the, slot, name)};
    case PL_TYPE_list:
      return (pl_content){.pointer = pl_to_list(the, slot, name)};
    case PL_TYPE_object:
      return (pl_content){.pointer = pl_object_slowly(the, slot, field->detail)};
    default:
      return (pl_content){.array = pl_pinned(the, field, slot)};
  }
}

/** The getter and the setter of every field. */
PL_SLOW void pl_access(txMachine* the, const pl_field* field) {
  pl_instance* self = field->owner ? pl_object(the, mxThis, field->owner) : NULL;
  if (mxArgc == 0) return pl_get_field(field, (char*)self, mxResult);
  if (self && self->is_frozen && !(field->flags & PL_NEVER_FROZEN)) {
    mxTypeError("set %s: not writable", field->name);
  }
  txSlot* slot = mxArgv(0);
  bool is_nothing = (field->flags & PL_TAKES_NOTHING) && (field->flags & PL_NULL ? pl_is_null(slot) : pl_is_undefined(slot));
  pl_content value = is_nothing ? (pl_content){.array = {0}} : pl_convert_field(the, field, slot);
  char* place = (char*)((uintptr_t)self + field->offset);
  uint32_t mask = pl_mask_interrupts();
  pl_move_content((pl_content*)place, &value, field->type);
  if (field->type <= PL_TYPE_DataView) *(txSlot**)(place + field->extra) = pl_instance_in(slot);
  if (field->flags & PL_HAS_FLAG) place[field->extra] = !is_nothing;
  pl_restore_interrupts(mask);
  if (pl_holds && field->type <= PL_TYPE_DataView) pl_settle_later(place, (txSlot**)(place + field->extra), self);
}

#endif
