// Objects whose fields live in C. The struct hangs on a host slot at the head of the instance;
// internal slots after it hold the arrays and objects that the struct points into.
#ifndef PL_OBJECTS_H
#define PL_OBJECTS_H

/** Shared by a class and its relatives. Every struct begins with a pointer to its layout. */
typedef struct {
  uint32_t bytes;
  uint32_t kept_count;
} pl_layout;

typedef struct {
  const char* name;
  const pl_layout* layout;
  txSlot* prototype;
} pl_class;

PL_SLOW void pl_register_class(txMachine* the, pl_class* class) {
  pl_require_arguments(the, 1);
  class->prototype = fxToInstance(the, mxArgv(0));
}

static void pl_free_struct(void* data) { c_free(data); }

static txSlot* pl_prepend_slot(txMachine* the, txSlot* instance) {
  txSlot* slot = fxNewSlot(the);
  slot->flag = XS_INTERNAL_FLAG;
  slot->next = instance->next;
  return instance->next = slot;
}

PL_SLOW void* pl_attach_struct(txMachine* the, txSlot* instance, const pl_class* class) {
  txSlot* first = instance->next;
  if (first && (first->flag & XS_INTERNAL_FLAG) && first->kind != XS_PRIVATE_KIND) {
    pl_wrong_type(the, class->name, "an ordinary class to have native members");
  }
  for (uint32_t i = 0; i < class->layout->kept_count; i++) pl_prepend_slot(the, instance);
  txSlot* host = pl_prepend_slot(the, instance);
  const pl_layout** data = pl_allocate(the, class->layout->bytes);
  *data = class->layout;
  host->kind = XS_HOST_KIND;
  host->value.host.data = data;
  host->value.host.variant.destructor = pl_free_struct;
  return data;
}

/** The struct of an instance of `class`. It is made when the first field is set. */
PL_SLOW void* pl_object(txMachine* the, txSlot* slot, const pl_class* class) {
  txSlot* instance = slot->kind == XS_REFERENCE_KIND ? slot->value.reference : NULL;
  txSlot* ancestor = instance;
  do {
    ancestor = ancestor ? ancestor->value.instance.prototype : NULL;
    if (!ancestor) mxTypeError("native code needs an instance of %s", class->name);
  } while (ancestor != class->prototype);

  txSlot* host = instance->next;
  bool has_struct = host && host->kind == XS_HOST_KIND &&
                    host->value.host.variant.destructor == pl_free_struct &&
                    *(const pl_layout**)host->value.host.data == class->layout;
  return has_struct ? host->value.host.data : pl_attach_struct(the, instance, class);
}

static txSlot* pl_kept_slot(txMachine* the, int index) {
  txSlot* slot = mxThis->value.reference->next->next;
  while (index-- > 0) slot = slot->next;
  return slot;
}

/** For a setter: holds on to its argument. */
PL_SLOW void pl_keep(txMachine* the, int index) {
  txSlot* slot = pl_kept_slot(the, index);
  slot->kind = mxArgv(0)->kind;
  slot->value = mxArgv(0)->value;
}

PL_SLOW void pl_return_kept(txMachine* the, int index) {
  txSlot* slot = pl_kept_slot(the, index);
  mxResult->kind = slot->kind;
  mxResult->value = slot->value;
}

#endif
