// Finds the engine's object for an array that a native function returns, or makes one.
#ifndef PL_RETURNED_ARRAYS_H
#define PL_RETURNED_ARRAYS_H

PL_INLINE void pl_begin_new(txMachine* the, txID constructor) {
  mxPush(mxGlobal);
  mxGetID(constructor);
  mxNew();
}

/** Puts `array` in `slot`, or a part of it, if `wanted` lies inside. */
static bool pl_put_part(txMachine* the, txSlot* slot, txSlot* array, txID constructor, pl_bytes wanted) {
  pl_bytes all;
  txSlot* view = pl_view_slot(array, constructor);
  if (pl_bytes_of(view, 0, &all)) return false;
  if (wanted.data < all.data || wanted.data + wanted.length > all.data + all.length) return false;
  pl_write_reference(slot, array);
  if (wanted.length == all.length) return true;
  pl_begin_new(the, constructor);
  mxPushSlot(view->next);
  mxPushInteger(view->value.dataView.offset + (wanted.data - all.data));
  mxPushInteger(wanted.length >> array->next->value.typedArray.dispatch->shift);
  mxRunCount(3);
  mxPullSlot(slot);
  return true;
}

static bool pl_put_from_fields(txMachine* the, txSlot* slot, pl_instance* self, txID constructor, pl_bytes wanted) {
  const pl_layout* layout = &pl_layouts[self ? self->id : PL_CLASS_COUNT];
  for (int i = 0; i < layout->reference_count; i++) {
    txSlot* array = pl_referent(&pl_fields[layout->first_field + i], (char*)self);
    if (pl_put_part(the, slot, array, constructor, wanted)) return true;
  }
  return false;
}

PL_SLOW void pl_put_array(txMachine* the, txSlot* slot, txID constructor, int element_bytes, pl_bytes wanted) {
  for (pl_scratch* scratch = pl_scratches; scratch; scratch = scratch->next) {
    if (wanted.data < scratch->data || wanted.data > scratch->data + scratch->bytes) continue;
    pl_begin_new(the, constructor);
    mxPushInteger(scratch->bytes / element_bytes);
    mxRunCount(1);
    pl_bytes made;
    pl_to_bytes(the, the->stack, constructor << 2, &made, "a new array");
    c_memcpy(made.data, scratch->data, scratch->bytes);
    wanted.data = made.data + (wanted.data - scratch->data);
    pl_put_part(the, slot, the->stack->value.reference, constructor, wanted);
    return;
  }
  for (int i = -1; i < mxArgc; i++) {
    txSlot* given = pl_instance_in(i < 0 ? mxThis : mxArgv(i));
    pl_instance* self = given ? pl_struct_of(given) : NULL;
    if (pl_put_part(the, slot, given, constructor, wanted)) return;
    if (self && pl_put_from_fields(the, slot, self, constructor, wanted)) return;
  }
  if (pl_put_from_fields(the, slot, NULL, constructor, wanted)) return;
  pl_throw(PL_RANGE_ERROR, "native code can return only an array that it made, was given or keeps");
}

#define PL_PUT_ARRAY(Class, slot, array)                    \
  pl_put_array(the, slot, _##Class, sizeof(*(array).data), \
               (pl_bytes){(uint8_t*)(array).data, (array).length * sizeof(*(array).data)})

#endif
