// Finds properties for the interpreter, and remembers where globals and inherited ones are.
#include "interpreter.h"

const txSlot pl_undefined = {.kind = XS_UNDEFINED_KIND};
PlInherited pl_inherited_cache[PL_INHERITED_COUNT];
static bool is_cache_in_use;

void pl_forget_inherited(void) {
  if (is_cache_in_use) memset(pl_inherited_cache, 0, sizeof pl_inherited_cache);
  is_cache_in_use = false;
}

void pl_reshape(txSlot* instance) {
  if (!(instance->flag & PL_CACHED_FLAG)) return;
  pl_forget_inherited();
  instance->flag &= ~PL_CACHED_FLAG;
}

txSlot* pl_find_global(txMachine* the, unsigned index) {
  txSlot* global = mxGlobal.value.reference;
  txID id = pl_global_ids[index];
  txSlot* property = pl_global_cache[index] = mxBehaviorGetProperty(the, global, id, 0, XS_OWN);
  if (!property) property = mxBehaviorGetProperty(the, global, id, 0, XS_ANY);
  if (!property) mxDebugID(XS_REFERENCE_ERROR, "%s is not defined", id);
  return property;
}

void pl_forget_globals(void) { memset(pl_global_cache, 0, pl_global_count * sizeof(txSlot*)); }

/** Whether an exotic object keeps the property `id` in its list, as an ordinary one would. */
PL_ALWAYS bool is_listed(const txSlot* instance, txID id) {
  txID behavior = instance->next->ID;
  if (behavior == XS_TYPED_ARRAY_BEHAVIOR) return id != _NaN && id != _Infinity;
  return (behavior == XS_ARRAY_BEHAVIOR || behavior == XS_STRING_BEHAVIOR) && id != _length;
}

const txSlot* pl_inherited(txSlot* prototype, txID id) {
  PlInherited* entry = pl_inherited_entry(prototype, id);
  uint32_t key = pl_inherited_key(prototype, id);
  if (entry->key == key) return entry->property;
  const txSlot* property = NULL;
  for (; prototype && !property; prototype = prototype->value.instance.prototype) {
    if (pl_is_in_flash(prototype)) return NULL;
    if ((prototype->flag & XS_EXOTIC_FLAG) && !is_listed(prototype, id)) return NULL;
    prototype->flag |= PL_CACHED_FLAG;
    property = pl_own_property(prototype, id);
  }
  is_cache_in_use = true;
  entry->key = key;
  return entry->property = property ? property : &pl_undefined;
}

static const txSlot* as_length(txMachine* the, txIndex length) {
  the->scratch.kind = XS_INTEGER_KIND;
  the->scratch.value.integer = length;
  return length <= INT32_MAX ? &the->scratch : NULL;
}

const txSlot* pl_property_of_other(txMachine* the, const txSlot* value, txID id) {
  if (KIND(value) != XS_REFERENCE_KIND) {
    if (pl_is_string(value)) {
      if (id == _length) return as_length(the, pl_text_length(value->value.string));
      return pl_inherited(mxStringPrototype.value.reference, id);
    }
    bool is_number = KIND(value) == XS_INTEGER_KIND || KIND(value) == XS_NUMBER_KIND;
    return is_number ? pl_inherited(mxNumberPrototype.value.reference, id) : NULL;
  }
  const txSlot* instance = value->value.reference;
  if (id == _length && instance->next->ID == XS_ARRAY_BEHAVIOR) {
    return as_length(the, instance->next->value.array.length);
  }
  if (!is_listed(instance, id)) return NULL;
  const txSlot* property = pl_own_property(instance, id);
  if (!property) property = pl_inherited(instance->value.instance.prototype, id);
  if (id != _length || !property || KIND(property) != XS_ACCESSOR_KIND) return property;

  const txSlot *getter = property->value.accessor.getter, *type = pl_typed_array(instance);
  bool is_built_in = getter && getter->next->value.callback.address == fx_TypedArray_prototype_length_get;
  return type && is_built_in ? as_length(the, pl_typed_length(type)) : property;
}

/** The link that holds an object's property `id`, or that would hold it. */
PL_ALWAYS txSlot** link_to(txSlot* instance, txID id) {
  txSlot** link = &instance->next;
  while (*link && ((*link)->ID != id || ((*link)->flag & XS_INTERNAL_FLAG))) link = &(*link)->next;
  return link;
}

#define CANNOT_GROW (XS_EXOTIC_FLAG | XS_DONT_PATCH_FLAG | PL_CACHED_FLAG)

/** With no free slot a collection would come first, and it may unlink a weak entry that holds `link`. */
PL_ALWAYS bool can_grow(txMachine* the, const txSlot* instance, txSlot** link) {
  return !(instance->flag & CANNOT_GROW) && !pl_is_in_flash(link) && the->freeHeap;
}

const txSlot* pl_assigned_property(txMachine* the, txID id) {
  txSlot* instance = the->stack[1].value.reference;
  if (instance->flag & XS_EXOTIC_FLAG) return NULL;
  txSlot** link = link_to(instance, id);
  // A property in flash is marked.
  if (*link) return (*link)->flag & (XS_DONT_SET_FLAG | XS_MARK_FLAG) ? NULL : *link;
  txSlot* prototype = instance->value.instance.prototype;
  const PlInherited* entry = pl_inherited_entry(prototype, id);
  bool is_cached = entry->key == pl_inherited_key(prototype, id);
  const txSlot* inherited = is_cached ? entry->property : pl_inherited(prototype, id);
  if (!inherited || KIND(inherited) == XS_ACCESSOR_KIND) return inherited;
  if ((inherited->flag & XS_DONT_SET_FLAG) || !can_grow(the, instance, link)) return NULL;
  return *link = pl_new_slot(the, id << 16);
}

bool pl_define_property(txMachine* the, txID id) {
  const txSlot* value = the->stack;
  if (KIND(value + 1) != XS_REFERENCE_KIND) return false;
  txSlot* instance = value[1].value.reference;
  txSlot** link = link_to(instance, id);
  if (*link || !can_grow(the, instance, link)) return false;
  pl_set_slot(*link = pl_new_slot(the, id << 16), value);
  return true;
}

txSlot* pl_private_field(const txSlot* object, const txSlot* name) {
  const txSlot* brand = name->value.closure;
  if (KIND(object) != XS_REFERENCE_KIND || KIND(brand) != XS_REFERENCE_KIND) return NULL;
  const txSlot* group = object->value.reference->next;
  while (group && (KIND(group) != XS_PRIVATE_KIND || group->value.private.check != brand->value.reference)) {
    group = group->next;
  }
  txSlot* field = group ? group->value.private.first : NULL;
  while (field && field->ID != name->ID) field = field->next;
  return field && KIND(field) != XS_ACCESSOR_KIND ? field : NULL;
}
