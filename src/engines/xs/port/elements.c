// Reads and writes the elements of arrays and typed arrays for the interpreter.
#include "interpreter.h"

PL_ALWAYS txSlot* bytes_of(const txSlot* type) { return type->next->next->value.reference->next; }

/** The slot that describes an object's elements, if it is a typed array of fixed length. */
inline txSlot* pl_typed_array(const txSlot* instance) {
  txSlot* type = instance->next;
  if (!(instance->flag & XS_EXOTIC_FLAG) || KIND(type) != XS_TYPED_ARRAY_KIND) return NULL;
  if (KIND(type->next->next) != XS_REFERENCE_KIND) return NULL;
  const txSlot* bytes = bytes_of(type);
  bool is_fixed = bytes->next->value.bufferInfo.maxLength < 0;
  return bytes->value.arrayBuffer.address && is_fixed ? type : NULL;
}

inline txIndex pl_typed_length(const txSlot* type) {
  return type->next->value.dataView.size >> type->value.typedArray.dispatch->shift;
}

PL_ALWAYS void* start_of(const txSlot* type) {
  return bytes_of(type)->value.arrayBuffer.address + type->next->value.dataView.offset;
}

/** A buffer's bytes are aligned to 4, not 8. */
typedef double __attribute__((aligned(4))) LooseDouble;

bool pl_get_element(txSlot* object, txIndex index) {
  const txSlot* type = pl_typed_array(object->value.reference);
  if (!type) {
    const txSlot* element = pl_array_element(object->value.reference, index);
    if (element) pl_set_slot(object, element);
    return element;
  }
  if (index >= pl_typed_length(type)) return false;
  const void* start = start_of(type);
  txID name = type->value.typedArray.dispatch->constructorID;
  txKind kind = XS_INTEGER_KIND;
  if (name == _Uint8Array) {
    object->value.integer = ((const uint8_t*)start)[index];
  } else if (name == _Int32Array || (name == _Uint32Array && ((const int32_t*)start)[index] >= 0)) {
    object->value.integer = ((const int32_t*)start)[index];
  } else if (name == _Uint16Array) {
    object->value.integer = ((const uint16_t*)start)[index];
  } else if (name == _Int16Array) {
    object->value.integer = ((const int16_t*)start)[index];
  } else if (name == _Float32Array || name == _Float64Array) {
    kind = XS_NUMBER_KIND;
    object->value.number =
        name == _Float32Array ? ((const float*)start)[index] : ((const LooseDouble*)start)[index];
  } else {
    return false;
  }
  object->kind = kind;
  return true;
}

bool pl_set_element(txSlot* instance, txIndex index, const txSlot* value) {
  const txSlot* type = pl_typed_array(instance);
  if (!type) {
    txSlot* element = pl_array_element(instance, index);
    if (element) pl_set_slot(element, value);
    return element;
  }
  if (index >= pl_typed_length(type) || (bytes_of(type)->flag & XS_DONT_SET_FLAG)) return false;
  void* start = start_of(type);
  txID name = type->value.typedArray.dispatch->constructorID;
  if (KIND(value) == XS_NUMBER_KIND && name == _Float32Array) {
    ((float*)start)[index] = value->value.number;
  } else if (KIND(value) == XS_NUMBER_KIND && name == _Float64Array) {
    ((LooseDouble*)start)[index] = value->value.number;
  } else if (KIND(value) != XS_INTEGER_KIND) {
    return false;
  } else if (name == _Uint8Array || name == _Int8Array) {
    ((uint8_t*)start)[index] = value->value.integer;
  } else if (name == _Int32Array || name == _Uint32Array) {
    ((uint32_t*)start)[index] = value->value.integer;
  } else if (name == _Int16Array || name == _Uint16Array) {
    ((uint16_t*)start)[index] = value->value.integer;
  } else {
    return false;
  }
  return true;
}

bool pl_next_element(txSlot* result, txSlot* iterator) {
  const txSlot* next = iterator - 1;
  if (KIND(next) != XS_REFERENCE_KIND) return false;
  const txSlot* code = next->value.reference->next;
  if (!code || KIND(code) != XS_CALLBACK_KIND) return false;
  if (code->value.callback.address != fx_ArrayIterator_prototype_next) return false;

  // An array's iterator holds its latest result, the array, an index, and 0 if it gives values.
  const txSlot* latest = iterator->value.reference->next;
  if (!latest || !(latest->flag & XS_INTERNAL_FLAG) || latest->ID != _Array) return false;
  const txSlot* array = latest->next;
  txSlot* index = array->next;
  bool is_done = latest->value.reference->next->next->value.boolean;
  if (is_done || index->next->value.integer != 0 || KIND(array) != XS_REFERENCE_KIND) return false;
  pl_init_slot(result, array);
  if (!pl_get_element(result, index->value.integer)) return false;
  index->value.integer++;
  iterator[-2].kind = XS_BOOLEAN_KIND;
  iterator[-2].value.boolean = false;
  return true;
}
