// Reads plain objects and arrays in place. Nothing here runs script.
#ifndef PL_PLAIN_H
#define PL_PLAIN_H

/** What stands for a value that only script could give, such as a getter's. No read takes it. */
static const txSlot pl_unreadable = {.kind = XS_UNINITIALIZED_KIND};

PL_INLINE bool pl_is_readable(const txSlot* slot) {
  return slot->kind != XS_UNINITIALIZED_KIND && slot->kind != XS_ACCESSOR_KIND;
}

PL_INLINE txSlot* pl_find_property(const txSlot* object, txID key) {
  txSlot* slot = object->next;
  while (slot && (slot->ID != key || (slot->flag & XS_INTERNAL_FLAG))) slot = slot->next;
  return slot;
}

/** An accessor can be read if it is that of a field in C. */
PL_SLOW const txSlot* pl_through_accessor(txSlot* object, const txSlot* accessor, pl_spare* spare) {
  txSlot* code = accessor->value.accessor.getter ? accessor->value.accessor.getter->next : NULL;
  pl_instance* self = pl_struct_of(object);
  for (const pl_field* field = pl_fields; self && code && field->access; field++) {
    if (code->value.callback.address != field->access || !field->owner || !field->owner->has(self->id)) continue;
    pl_get_field(field, (char*)self, (txSlot*)spare);
    return (txSlot*)spare;
  }
  return &pl_unreadable;
}

PL_RAM PL_SLOW const txSlot* pl_look_up(txSlot* object, txID key, pl_spare* spare) {
  for (txSlot* each = object; each; each = each->value.instance.prototype) {
    txSlot* slot = pl_find_property(each, key);
    if (slot) return slot->kind == XS_ACCESSOR_KIND ? pl_through_accessor(object, slot, spare) : slot;
    if (each->flag & XS_EXOTIC_FLAG) return &pl_unreadable;
  }
  return &pl_missing;
}

PL_ENGINE const txSlot* pl_property(txSlot* object, uint32_t key, pl_spare* spare) {
  return pl_look_up(object, key, spare);
}

PL_SLOW const txSlot* pl_property_numbered(txSlot* object, int64_t index, pl_spare* spare) {
  char digits[PL_NUMBER_TEXT];
  if (index < 0) return pl_property_named(object, pl_measure(pl_wide_decimal(index, digits)), spare);
  if ((object->flag & XS_EXOTIC_FLAG) || index > INT32_MAX) return &pl_unreadable;
  const txSlot* slot = fxOrdinaryGetProperty(pl_machine, object, XS_NO_ID, index, XS_OWN);
  return !slot ? &pl_missing : slot->kind == XS_ACCESSOR_KIND ? &pl_unreadable : slot;
}

PL_SLOW const txSlot* pl_property_named(txSlot* object, pl_text name, pl_spare* spare) {
  char* text = pl_new_scratch(name.size + 1, 1, 0);
  txIndex index;
  bool is_index = fxStringToIndex(pl_machine, (txString)pl_terminated(name, text), &index);
  txID key = is_index ? XS_NO_ID : fxFindName(pl_machine, text);
  pl_release_latest_scratch();
  if (is_index) return pl_property_numbered(object, index, spare);
  return key == XS_NO_ID ? &pl_missing : pl_look_up(object, key, spare);
}

// A list is an array or, where the type allows both, a typed array.

PL_SLOW int32_t pl_typed_list_length(txSlot* list) {
  pl_bytes bytes;
  PL_REQUIRE(!pl_bytes_of(list->next->next, 0, &bytes), PL_WRONG_TYPE);
  return bytes.length >> list->next->value.typedArray.dispatch->shift;
}

PL_ENGINE int32_t pl_list_length(txSlot* list) {
  if (list->next->kind != XS_ARRAY_KIND) return pl_typed_list_length(list);
  PL_REQUIRE(list->next->value.array.length <= 1 << 28, PL_OVERFLOW);
  return list->next->value.array.length;
}

PL_INLINE uint32_t pl_stored_items(const txSlot* array) {
  const txSlot* items = array->value.array.address;
  return items ? (((txChunk*)items - 1)->size - sizeof(txChunk)) / sizeof(txSlot) : 0;
}

/** Each element has its index in the place of a link. Holes take no room, so later ones lie early. */
PL_INLINE txSlot* pl_dense_item(txSlot* array, uint32_t index) {
  txSlot* items = array->value.array.address;
  return index < pl_stored_items(array) && *(txIndex*)&items[index] == index ? &items[index] : NULL;
}

/** `map` and its like make another of a subclass. */
PL_ENGINE bool pl_is_ordinary_list(const txSlot* list) {
  txMachine* the = pl_machine;
  return list->value.instance.prototype == mxArrayPrototype.value.reference;
}

PL_ENGINE bool pl_has_item(txSlot* list, uint32_t index) {
  if (list->next->kind != XS_ARRAY_KIND) return index < (uint32_t)pl_typed_list_length(list);
  return pl_dense_item(list->next, index) || fxGetIndexProperty(pl_machine, list->next, index);
}

PL_SLOW const txSlot* pl_other_item(txSlot* list, uint32_t index, txSlot* spare) {
  txSlot* type = list->next;
  if (index >= (uint32_t)pl_list_length(list)) return &pl_missing;
  if (type->kind == XS_ARRAY_KIND) return fxGetIndexProperty(pl_machine, type, index) ?: &pl_missing;
  pl_bytes bytes;
  pl_bytes_of(type->next, 0, &bytes);
#define PL_TYPED_ITEM(Class, Element)                                   \
  if (type->value.typedArray.dispatch->constructorID == _##Class) {     \
    pl_write_double(spare, ((Element*)bytes.data)[index]);              \
    return spare;                                                       \
  }
  PL_FOR_ARRAY_CLASSES(PL_TYPED_ITEM)
  return &pl_unreadable;
}

PL_ENGINE const txSlot* pl_item(txSlot* list, uint32_t index, pl_spare* spare) {
  txSlot* item = list->next->kind == XS_ARRAY_KIND ? pl_dense_item(list->next, index) : NULL;
  return __builtin_expect(item != NULL, 1) ? item : pl_other_item(list, index, (txSlot*)spare);
}

// Values

PL_THROWS void pl_cannot_read(const txSlot* slot, uint32_t site) {
  pl_fail((pl_is_either(slot) ? PL_UNDEFINED : PL_WRONG_TYPE) | site);
}

PL_ENGINE double pl_read_double(const txSlot* slot, uint32_t site) {
  if (slot->kind == XS_NUMBER_KIND) return slot->value.number;
  if (slot->kind != XS_INTEGER_KIND) pl_cannot_read(slot, site);
  return slot->value.integer;
}

PL_SLOW int32_t pl_read_int32_slowly(const txSlot* slot, uint32_t site) {
  PL_REQUIRE(!pl_is_negative_zero(slot), PL_FRACTION | site);
  return pl_whole_within(pl_read_double(slot, site), INT32_MIN, INT32_MAX, site);
}

PL_ENGINE int32_t pl_read_int32(const txSlot* slot, uint32_t site) {
  return __builtin_expect(slot->kind == XS_INTEGER_KIND, 1) ? slot->value.integer : pl_read_int32_slowly(slot, site);
}

PL_ENGINE bool pl_read_bool(const txSlot* slot, uint32_t site) {
  if (slot->kind != XS_BOOLEAN_KIND) pl_cannot_read(slot, site);
  return slot->value.boolean;
}

PL_ENGINE pl_spare pl_read_any(const txSlot* slot, uint32_t site) {
  pl_spare value;
  PL_REQUIRE(pl_is_readable(slot), PL_WRONG_TYPE | site);
  pl_assign(PL_SLOT(value), slot);
  return value;
}

PL_SLOW bool pl_truth_of(pl_spare value) { return fxToBoolean(pl_machine, PL_SLOT(value)); }

PL_ENGINE pl_text pl_read_text(const txSlot* slot, uint32_t site) {
  if (!pl_is_text(slot)) pl_cannot_read(slot, site);
  return pl_measure(slot->value.string);
}

PL_ENGINE txSlot* pl_read_plain(const txSlot* slot, uint32_t site) {
  if (!pl_is_plain(pl_instance_in(slot))) pl_cannot_read(slot, site);
  return slot->value.reference;
}

PL_ENGINE txSlot* pl_read_list(const txSlot* slot, uint32_t site) {
  if (!pl_is_list(pl_instance_in(slot))) pl_cannot_read(slot, site);
  return slot->value.reference;
}

/** An instance with no field in C has no struct yet. One is made here, collecting only under a hold. */
PL_SLOW pl_instance* pl_attach_in_place(txSlot* instance, int id, uint32_t site) {
  PL_REQUIRE(id >= 0, PL_WRONG_TYPE | site);
  if (!pl_holds && !pl_machine->freeHeap) pl_out_of_memory();
  pl_instance* data = pl_take_memory(pl_layouts[id].bytes);
  return pl_attach(instance, fxNewSlot(pl_machine), data, id);
}

PL_ENGINE pl_instance* pl_read_instance(const txSlot* slot, uint32_t site) {
  txSlot* instance = pl_read_plain(slot, site);
  pl_instance* data = pl_inherited_struct(instance);
  return data ? data : pl_attach_in_place(instance, pl_class_of(instance), site);
}

PL_ENGINE pl_bytes pl_read_bytes(const txSlot* slot, int type, int needs, uint32_t site) {
  pl_bytes bytes;
  txSlot* view = pl_view_slot(pl_instance_in(slot), pl_constructor_of(type));
  if (pl_bytes_of(view, needs, &bytes)) pl_cannot_read(slot, site);
  return bytes;
}

#endif
