// Instances whose fields live in C. The struct hangs on an internal slot, after those that the engine
// gives to built-ins, and shows the collector what it points to.
#ifndef PL_OBJECTS_H
#define PL_OBJECTS_H

/** A class or an interface: which classes, by number, an object of it can have. */
typedef struct {
  const char* name;
  bool (*has)(uint32_t id);
} pl_class;

/** A field, or with no owner a variable, whose offset is then its address. */
typedef struct {
  txCallback access;
  const char* name;
  const pl_class* owner;
  uintptr_t offset;
  /** The class of an object, or the strings of a choice. */
  const void* detail;
  uint8_t type, flags;
  /** From the value to the engine's object that owns it, or to the flag that says it is set. */
  uint8_t extra;
  uint8_t count;
} pl_field;

/** Of each class by number, and last of the variables. Its first fields are the references. */
typedef struct {
  uint16_t bytes, first_field, reference_count;
} pl_layout;

extern const pl_field pl_fields[];
extern const pl_layout pl_layouts[];
extern const char* const pl_key_names[];

static txSlot* pl_prototypes[PL_CLASS_COUNT + 1];

/** The engine's object that a reference stands for, or NULL. */
PL_INLINE txSlot* pl_referent(const pl_field* field, char* base) {
  void* pointer = *(void**)((uintptr_t)base + field->offset + field->extra);
  return pointer && field->type == PL_TYPE_object ? ((pl_instance*)pointer)->script : pointer;
}

static void pl_mark(txMachine* the, txSlot* instance, txMarkRoot mark) {
  txSlot reference = {.kind = XS_REFERENCE_KIND, .value = {.reference = instance}};
  if (instance && !(instance->flag & XS_MARK_FLAG)) mark(the, &reference);
}

static void pl_mark_fields(txMachine* the, char* base, const pl_layout* layout, txMarkRoot mark) {
  const pl_field* field = &pl_fields[layout->first_field];
  for (int count = layout->reference_count; count > 0; count--) pl_mark(the, pl_referent(field++, base), mark);
}

static void pl_mark_struct(txMachine* the, void* data, txMarkRoot mark) {
  pl_mark_fields(the, data, &pl_layouts[((pl_instance*)data)->id], mark);
}

static void pl_mark_roots(txMachine* the, void* data, txMarkRoot mark) {
  (void)data;
  pl_mark_fields(the, NULL, &pl_layouts[PL_CLASS_COUNT], mark);
  for (int id = 0; id < PL_CLASS_COUNT; id++) pl_mark(the, pl_prototypes[id], mark);
}

static void pl_free_struct(void* data) { c_free(data); }

static const txHostHooks pl_struct_hooks = {pl_free_struct, pl_mark_struct, NULL};
static const txHostHooks pl_root_hooks = {NULL, pl_mark_roots, NULL};

/** Makes `host`, a new slot, the last internal one of `instance`. */
static void pl_hang(txSlot* instance, txSlot* host, void* data, const txHostHooks* hooks) {
  txSlot** link = &instance->next;
  while (*link && ((*link)->flag & XS_INTERNAL_FLAG)) link = &(*link)->next;
  host->flag = XS_INTERNAL_FLAG | XS_HOST_HOOKS_FLAG;
  host->kind = XS_HOST_KIND;
  host->value.host.data = data;
  host->value.host.variant.hooks = (txHostHooks*)hooks;
  host->next = *link;
  *link = host;
}

/** Gives the object that keeps alive what only C holds. The script calls this first. */
static void pl_make_roots(txMachine* the) {
  for (int i = 0; pl_key_names[i]; i++) pl_keys[i] = fxNewNameX(the, (txString)pl_key_names[i]);
  txSlot* roots = fxNewInstance(the);
  pl_hang(roots, fxNewSlot(the), pl_prototypes, &pl_root_hooks);
  mxPullSlot(mxResult);
}

/** `(prototype, id)` */
static void pl_register_class(txMachine* the) {
  pl_require_arguments(the, 2);
  uint32_t id = pl_to_bits(the, mxArgv(1));
  if (id < PL_CLASS_COUNT) pl_prototypes[id] = fxToInstance(the, mxArgv(0));
}

PL_INLINE bool pl_holds_struct(const txSlot* slot) {
  return slot->kind == XS_HOST_KIND && slot->value.host.variant.hooks == &pl_struct_hooks;
}

PL_INLINE pl_instance* pl_struct_of(const txSlot* instance) {
  for (txSlot* slot = instance->next; slot && (slot->flag & XS_INTERNAL_FLAG); slot = slot->next) {
    if (pl_holds_struct(slot)) return slot->value.host.data;
  }
  return NULL;
}

/** An object that inherits from an instance shares its fields. */
PL_INLINE pl_instance* pl_inherited_struct(const txSlot* instance) {
  pl_instance* data = NULL;
  for (; instance && !data; instance = instance->value.instance.prototype) data = pl_struct_of(instance);
  return data;
}

/** The number of the nearest class that native code knows, or -1. */
static int pl_class_of(const txSlot* instance) {
  while ((instance = instance->value.instance.prototype)) {
    for (int id = 0; id < PL_CLASS_COUNT; id++) {
      if (pl_prototypes[id] == instance) return id;
    }
  }
  return -1;
}

static pl_instance* pl_attach(txSlot* instance, txSlot* host, pl_instance* data, int id) {
  data->id = id;
  data->script = instance;
  pl_hang(instance, host, data, &pl_struct_hooks);
  return data;
}

/** The struct is made when the first field is set. */
PL_SLOW pl_instance* pl_object_slowly(txMachine* the, txSlot* slot, const pl_class* class) {
  txSlot* instance = pl_instance_in(slot);
  for (txSlot* proxy; (proxy = pl_internal_slot(instance, XS_PROXY_KIND));) {
    instance = proxy->value.proxy.target;
  }
  pl_instance* data = pl_inherited_struct(instance);
  int id = data ? data->id : instance ? pl_class_of(instance) : -1;
  if (id < 0 || !class->has(id)) mxTypeError("native code needs an instance of %s", class->name);
  if (data) return data;
  data = pl_allocate(the, pl_layouts[id].bytes);
  return pl_attach(instance, fxNewSlot(the), data, id);
}

PL_INLINE pl_instance* pl_object(txMachine* the, txSlot* slot, const pl_class* class) {
  txSlot* host = slot->kind == XS_REFERENCE_KIND ? slot->value.reference->next : NULL;
  if (__builtin_expect(host && pl_holds_struct(host), 1)) {
    pl_instance* data = host->value.host.data;
    if (__builtin_expect(class->has(data->id), 1)) return data;
  }
  return pl_object_slowly(the, slot, class);
}

/** `(object)`, after `Object.freeze`. */
static __attribute__((unused)) void pl_note_frozen(txMachine* the) {
  txSlot* instance = pl_instance_in(pl_argument(the, 0));
  pl_instance* data = instance ? pl_struct_of(instance) : NULL;
  if (data) data->is_frozen = true;
}

#endif
