// Makes and changes plain objects, plain arrays and instances in the engine's heap.
#ifndef PL_MADE_OBJECTS_H
#define PL_MADE_OBJECTS_H

PL_SLOW txSlot* pl_new_plain(void) {
  txSlot reference;
  return pl_put_object(pl_machine, &reference);
}

/** @param key is not yet among the object's own. */
PL_SLOW void pl_append_property(txSlot* object, uint32_t key, const txSlot* value) {
  while (object->next) object = object->next;
  pl_assign(pl_add_property(pl_machine, object, key), value);
}

PL_INLINE bool pl_is_writable(const txSlot* slot) {
  return slot && !(slot->flag & (XS_DONT_SET_FLAG | XS_MARK_FLAG)) && slot->kind != XS_ACCESSOR_KIND;
}

PL_ENGINE void pl_set_property(txSlot* object, uint32_t key, const txSlot* value, uint32_t site) {
  txSlot* slot = pl_find_property(object, key);
  if (pl_is_writable(slot)) return pl_assign(slot, value);
  PL_REQUIRE(!slot || !(slot->flag & XS_DONT_SET_FLAG), PL_READ_ONLY | site);
  pl_set_member(object, key, 0, value);
}

// Instances

PL_SLOW txSlot* pl_prototype_of(int id, uint32_t site) {
  PL_REQUIRE(pl_prototypes[id], PL_UNDEFINED | site);
  return pl_prototypes[id];
}

PL_SLOW pl_instance* pl_new_instance(int id, uint32_t site) {
  txSlot* instance = pl_new_plain();
  instance->value.instance.prototype = pl_prototype_of(id, site);
  return pl_attach_in_place(instance, id, site);
}

/** As `$ownField` in the script does, so that JSON and Object.keys see the field. */
PL_SLOW void pl_show_field(pl_instance* self, uint32_t key) {
  txSlot *owner = self->script, *inherited = NULL;
  while (!inherited && (owner = owner->value.instance.prototype)) inherited = pl_find_property(owner, key);
  PL_REQUIRE(inherited && inherited->kind == XS_ACCESSOR_KIND, PL_WRONG_TYPE);
  txSlot own = *inherited;
  own.value.accessor.setter = own.value.accessor.getter;
  pl_append_property(self->script, key, &own);
}

// Arrays

PL_SLOW txSlot* pl_new_list(int32_t length, uint32_t site) {
  PL_REQUIRE(length >= 0, PL_INDEX | site);
  txSlot reference;
  pl_put_tuple(pl_machine, &reference, 0);
  reference.value.reference->next->value.array.length = length;
  return reference.value.reference;
}

/** The arguments from `first` on, as an array that is left on the stack. */
PL_SLOW txSlot* pl_rest_arguments(txMachine* the, int first) {
  txSlot* slot = pl_push_item(the);
  for (int i = first; i < mxArgc; i++) mxPushSlot(mxArgv(i));
  pl_put_tuple(the, slot, mxArgc > first ? mxArgc - first : 0);
  return slot;
}

PL_INLINE bool pl_can_resize(const txSlot* list) {
  return list->next->kind == XS_ARRAY_KIND && !(list->flag & (XS_DONT_PATCH_FLAG | XS_MARK_FLAG)) &&
         !(list->next->flag & XS_DONT_SET_FLAG);
}

/** Fills a hole, or one past the end. The engine would copy the whole array for each hole. */
PL_SLOW void pl_add_item(txSlot* list, uint32_t index, const txSlot* value, uint32_t site) {
  PL_REQUIRE(index < 1 << 28, PL_INDEX | site);
  txSlot* array = list->next;
  if (array->kind != XS_ARRAY_KIND) return pl_set_member(list, XS_NO_ID, index, value);
  uint32_t at = pl_stored_items(array), length = array->value.array.length;
  bool is_last = at == 0 || *(txIndex*)&array->value.array.address[at - 1] < index;
  txSlot* item = is_last ? NULL : fxGetIndexProperty(pl_machine, array, index);
  PL_REQUIRE(item ? pl_is_writable(item) : pl_can_resize(list), PL_READ_ONLY | site);
  if (item) return pl_assign(item, value);
  fxSetIndexSize(pl_machine, array, at + 1, XS_GROWABLE_CHUNK);
  array->value.array.length = index < length ? length : index + 1;
  txSlot* items = array->value.array.address;
  for (; at > 0 && *(txIndex*)&items[at - 1] > index; at--) items[at] = items[at - 1];
  items[at].flag = XS_NO_FLAG;
  pl_assign(&items[at], value);
  *(txIndex*)&items[at] = index;
}

PL_ENGINE void pl_set_item(txSlot* list, uint32_t index, const txSlot* value, uint32_t site) {
  txSlot* item = list->next->kind == XS_ARRAY_KIND ? pl_dense_item(list->next, index) : NULL;
  pl_is_writable(item) ? pl_assign(item, value) : pl_add_item(list, index, value, site);
}

/** @returns the length of an array whose items can move. */
static int32_t pl_movable_items(const txSlot* list, uint32_t site) {
  PL_REQUIRE(pl_can_resize(list), PL_READ_ONLY | site);
  PL_REQUIRE(pl_stored_items(list->next) == list->next->value.array.length, PL_WRONG_TYPE | site);
  return list->next->value.array.length;
}

/** @param index -1 for the end. */
PL_SLOW void pl_insert_item(txSlot* list, int32_t index, const txSlot* value, uint32_t site) {
  if (index < 0) {
    PL_REQUIRE(pl_can_resize(list), PL_READ_ONLY | site);
    return pl_add_item(list, list->next->value.array.length, value, site);
  }
  int32_t at = pl_movable_items(list, site);
  pl_add_item(list, at, value, site);
  txSlot* items = list->next->value.array.address;
  for (; at > index; at--) pl_assign(&items[at], &items[at - 1]);
  pl_assign(&items[at], value);
}

PL_SLOW void pl_remove_item(txSlot* list, int32_t index, uint32_t site) {
  int32_t last = pl_movable_items(list, site) - 1;
  txSlot* items = list->next->value.array.address;
  for (; index < last; index++) pl_assign(&items[index], &items[index + 1]);
  fxSetIndexSize(pl_machine, list->next, last, XS_GROWABLE_CHUNK);
}

PL_SLOW void pl_swap_items(txSlot* list, int32_t a, int32_t b, uint32_t site) {
  pl_spare first, second;
  txSlot kept = *pl_item(list, a, &first);
  const txSlot* other = pl_item(list, b, &second);
  PL_REQUIRE(pl_has_item(list, a) && pl_has_item(list, b) && pl_is_readable(&kept) && pl_is_readable(other), PL_WRONG_TYPE | site);
  pl_set_item(list, a, other, site);
  pl_set_item(list, b, &kept, site);
}

#endif
