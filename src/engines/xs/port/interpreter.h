// Instructions and short cuts of our own, which patches put inside the interpreter (fxRunID).
// Each short cut takes the common case of its instruction, or falls through to the engine's code.
#ifndef PL_INTERPRETER_H
#define PL_INTERPRETER_H

#define PL_INLINE static inline __attribute__((always_inline))

/** An object's own property with a name, if the object is of the ordinary sort. */
PL_INLINE txSlot* pl_own_property(txSlot* instance, txID id) {
  txSlot* property = instance->next;
  while (property && (property->ID != id || (property->flag & XS_INTERNAL_FLAG))) {
    property = property->next;
  }
  return property;
}

/** The slot that describes an object's elements, if it is a typed array of fixed length. */
PL_INLINE txSlot* pl_typed_array(txSlot* instance) {
  txSlot* type = instance->next;
  if (!(instance->flag & XS_EXOTIC_FLAG) || type->kind != XS_TYPED_ARRAY_KIND) return NULL;
  txSlot* buffer = type->next->next;
  if (buffer->kind != XS_REFERENCE_KIND) return NULL;
  txSlot* bytes = buffer->value.reference->next;
  bool is_fixed = bytes->next->value.bufferInfo.maxLength < 0;
  return bytes->value.arrayBuffer.address && is_fixed ? type : NULL;
}

PL_INLINE txIndex pl_typed_length(txSlot* type) {
  return type->next->value.dataView.size >> type->value.typedArray.dispatch->shift;
}

PL_INLINE txSlot* pl_typed_bytes(txSlot* type) { return type->next->next->value.reference->next; }

PL_INLINE void* pl_typed_start(txSlot* type) {
  return pl_typed_bytes(type)->value.arrayBuffer.address + type->next->value.dataView.offset;
}

/** The element of an array without holes, unless it has attributes of its own. */
PL_INLINE txSlot* pl_array_element(txSlot* instance, txIndex index) {
  txSlot* array = instance->next;
  if (!(instance->flag & XS_EXOTIC_FLAG) || array->ID != XS_ARRAY_BEHAVIOR) return NULL;
  if (index >= array->value.array.length || !array->value.array.address) return NULL;
  txSize bytes = ((txChunk*)array->value.array.address - 1)->size;
  if (bytes / sizeof(txSlot) != array->value.array.length) return NULL;
  txSlot* element = array->value.array.address + index;
  return element->flag || element->kind == XS_ACCESSOR_KIND ? NULL : element;
}

static bool pl_get_element(txSlot* object, txIndex index) {
  txSlot* type = pl_typed_array(object->value.reference);
  if (!type) {
    txSlot* element = pl_array_element(object->value.reference, index);
    if (!element) return false;
    object->kind = element->kind;
    object->value = element->value;
    return true;
  }
  if (index >= pl_typed_length(type)) return false;
  void* start = pl_typed_start(type);
  txID name = type->value.typedArray.dispatch->constructorID;
  if (name == _Uint8Array) {
    object->value.integer = ((uint8_t*)start)[index];
  } else if (name == _Int32Array || (name == _Uint32Array && ((int32_t*)start)[index] >= 0)) {
    object->value.integer = ((int32_t*)start)[index];
  } else if (name == _Uint16Array) {
    object->value.integer = ((uint16_t*)start)[index];
  } else if (name == _Int16Array) {
    object->value.integer = ((int16_t*)start)[index];
  } else {
    return false;
  }
  object->kind = XS_INTEGER_KIND;
  return true;
}

static bool pl_set_element(txSlot* instance, txIndex index, const txSlot* value) {
  txSlot* type = pl_typed_array(instance);
  if (!type) {
    txSlot* element = pl_array_element(instance, index);
    if (!element) return false;
    element->kind = value->kind;
    element->value = value->value;
    return true;
  }
  if (value->kind != XS_INTEGER_KIND || index >= pl_typed_length(type)) return false;
  if (pl_typed_bytes(type)->flag & XS_DONT_SET_FLAG) return false;
  void* start = pl_typed_start(type);
  txID name = type->value.typedArray.dispatch->constructorID;
  if (name == _Uint8Array || name == _Int8Array) {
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

/** Replaces an array or a typed array by its length, without calling the built-in getter. */
static bool pl_get_length(txMachine* the, txSlot* object) {
  txSlot* instance = object->value.reference;
  txSlot* type = pl_typed_array(instance);
  txIndex length;
  if (type) {
    txSlot* property;
    while (!(property = pl_own_property(instance, _length))) {
      instance = instance->value.instance.prototype;
      if (!instance || (instance->flag & XS_EXOTIC_FLAG)) return false;
    }
    txSlot* getter = property->kind == XS_ACCESSOR_KIND ? property->value.accessor.getter : NULL;
    if (!getter || getter->next->value.callback.address != fx_TypedArray_prototype_length_get) {
      return false;
    }
    length = pl_typed_length(type);
  } else if (instance->next->ID == XS_ARRAY_BEHAVIOR) {
    length = instance->next->value.array.length;
  } else {
    return false;
  }
  if (length > INT32_MAX) return false;
  object->kind = XS_INTEGER_KIND;
  object->value.integer = length;
  return true;
}

#define PL_RUN_GET_PROPERTY                                                    \
  if (mxStack->kind == XS_REFERENCE_KIND) {                                    \
    variable = mxStack->value.reference;                                       \
    offset = mxRunID(1);                                                       \
    if (offset == _length && (variable->flag & XS_EXOTIC_FLAG) &&              \
        pl_get_length(the, mxStack)) {                                         \
      mxNextCode(3);                                                           \
      mxBreak;                                                                 \
    }                                                                          \
    for (; variable && !(variable->flag & XS_EXOTIC_FLAG);                     \
         variable = variable->value.instance.prototype) {                      \
      if (!(slot = pl_own_property(variable, offset))) continue;               \
      mxNextCode(3);                                                           \
      primitive = 0;                                                           \
      goto XS_CODE_GET_ALL;                                                    \
    }                                                                          \
  }

#define PL_RUN_SET_PROPERTY                                                    \
  if (mxStack[1].kind == XS_REFERENCE_KIND &&                                  \
      !(mxStack[1].value.reference->flag & XS_EXOTIC_FLAG)) {                  \
    offset = mxRunID(1);                                                       \
    if ((slot = pl_own_property(mxStack[1].value.reference, offset))) {        \
      mxNextCode(3);                                                           \
      goto XS_CODE_SET_ALL;                                                    \
    }                                                                          \
  }

#define PL_RUN_AT                                                              \
  if (mxStack->kind == XS_INTEGER_KIND && mxStack->value.integer >= 0 &&       \
      mxStack[1].kind == XS_REFERENCE_KIND) {                                  \
    mxStack->kind = XS_AT_KIND; /* The integer is already where the index goes. */ \
    mxStack->value.at.id = XS_NO_ID;                                           \
    primitive = 0;                                                             \
    mxNextCode(1);                                                             \
    mxBreak;                                                                   \
  }

#define PL_RUN_GET_PROPERTY_AT                                                 \
  if (!mxStack->value.at.id && pl_get_element(mxStack + 1, mxStack->value.at.index)) { \
    mxStack++;                                                                 \
    mxNextCode(1);                                                             \
    mxBreak;                                                                   \
  }

#define PL_RUN_SET_PROPERTY_AT                                                 \
  if (!mxStack[1].value.at.id &&                                               \
      pl_set_element(mxStack[2].value.reference, mxStack[1].value.at.index, mxStack)) { \
    mxStack[2].kind = mxStack->kind;                                           \
    mxStack[2].value = mxStack->value;                                         \
    mxStack += 2;                                                              \
    mxNextCode(1);                                                             \
    mxBreak;                                                                   \
  }

#define PL_RUN_UNSIGNED_RIGHT_SHIFT                                            \
  if (mxStack->kind == XS_INTEGER_KIND && mxStack[1].kind == XS_INTEGER_KIND) { \
    index = (txU4)mxStack[1].value.integer >> (mxStack->value.integer & 31);   \
    if (index <= INT32_MAX) {                                                  \
      (++mxStack)->value.integer = index;                                      \
      mxNextCode(1);                                                           \
      mxBreak;                                                                 \
    }                                                                          \
  }

// A function's variables; memset would also clear their values, which nothing reads.
#define PL_CLEAR_RESERVED_SLOTS \
  for (slot = mxStack; index; index--) mxInitSlotKind(slot++, XS_UNDEFINED_KIND);

// Reads a global through pl_global_cache. It takes the opcode of FILE, which only debuggers use.
#define PL_RUN_GET_GLOBAL                                  \
  index = mxRunU2(1);                                      \
  mxNextCode(3);                                           \
  slot = pl_global_cache[index];                           \
  if (slot && slot->kind != XS_ACCESSOR_KIND) {            \
    mxPushKind(slot->kind);                                \
    mxStack->value = slot->value;                          \
    mxBreak;                                               \
  }                                                        \
  mxPushKind(XS_REFERENCE_KIND);                           \
  mxStack->value.reference = mxGlobal.value.reference;     \
  mxSaveState;                                             \
  slot = pl_find_global(the, index);                       \
  primitive = 0;                                           \
  goto XS_CODE_GET_ALL;

// A `throw` statement, as against the throw that ends a `finally`. It takes the unused RETHROW.
#define PL_RUN_THROW_STATEMENT \
  mxException = *mxStack;      \
  mxSaveState;                 \
  pl_note_throw(the, mxStack);

#endif
