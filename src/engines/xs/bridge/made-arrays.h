// Native code holds a typed array as its bytes. This finds the engine's object for those, or makes one.
#ifndef PL_MADE_ARRAYS_H
#define PL_MADE_ARRAYS_H

PL_INLINE int pl_element_shift(int type) {
#define PL_SHIFT_CASE(Class, Element) \
  case PL_TYPE_##Class:               \
    return __builtin_ctz(sizeof(Element));
  switch (type) { PL_FOR_ARRAY_CLASSES(PL_SHIFT_CASE) }
  return 0;
}

static void pl_note_new_array(txSlot* array) {
  pl_new_scratch(0, 1, 0);
  pl_scratches->array = array;
  pl_unswept_bytes += PL_NOTE_WEIGHT;
}

PL_SLOW void pl_note_array(txSlot* array) {
  // This caller of a shared helper will not ask for the object.
  if (!pl_holds || pl_current_exception()) return;
  const pl_scratch* note = pl_scratches;
  while (note && note->array != array) note = note->next;
  if (array && !note) pl_note_new_array(array);
}

/** @param operands has the arguments from its third slot on. */
static txSlot* pl_construct_array(int type, pl_spare* operands, int count) {
  pl_write_global(PL_SLOT(operands[1]), pl_constructor_of(type));
  pl_invoke(PL_CONSTRUCT, operands, count);
  txSlot* array = pl_instance_in(PL_SLOT(operands[0]));
  PL_REQUIRE(pl_view_slot(array, pl_constructor_of(type)), PL_WRONG_TYPE);
  pl_note_new_array(array);
  return array;
}

PL_SLOW pl_bytes pl_new_array(int type, int32_t count, uint32_t site) {
  PL_REQUIRE((uint32_t)count <= 1u << 28 >> pl_element_shift(type), PL_INDEX | site);
  pl_spare operands[3];
  pl_write_int32(PL_SLOT(operands[2]), count);
  pl_construct_array(type, operands, 1);
  return pl_read_bytes(PL_SLOT(operands[0]), type, 0, site);
}

/** A noted array that is just `wanted`, or with `type` -1 that has it inside. */
static txSlot* pl_noted_array(int type, pl_bytes wanted, pl_bytes* all) {
  txSlot* found = NULL;
  for (const pl_scratch* note = pl_scratches; note; note = note->next) {
    if (!note->array || pl_bytes_of(pl_any_view_slot(note->array), 0, all)) continue;
    if (wanted.data < all->data || wanted.data + wanted.length > all->data + all->length) continue;
    if (type < 0) return note->array;
    if (wanted.length != all->length || !pl_view_slot(note->array, pl_constructor_of(type))) continue;
    if (found) pl_throw(PL_RANGE_ERROR, "native code cannot tell two arrays of the same bytes apart");
    found = note->array;
  }
  return found;
}

PL_SLOW txSlot* pl_array_object(int type, pl_bytes wanted) {
  pl_bytes all;
  txSlot* array = pl_noted_array(type, wanted, &all);
  if (!array) {
    txSlot* whole = pl_noted_array(-1, wanted, &all);
    PL_REQUIRE(whole, PL_UNDEFINED);
    const txSlot* view = pl_any_view_slot(whole);
    pl_spare operands[5];
    pl_assign(PL_SLOT(operands[2]), view->next);
    pl_write_int32(PL_SLOT(operands[3]), view->value.dataView.offset + (wanted.data - all.data));
    pl_write_int32(PL_SLOT(operands[4]), wanted.length >> pl_element_shift(type));
    array = pl_construct_array(type, operands, 3);
  }
  return array;
}

#endif
