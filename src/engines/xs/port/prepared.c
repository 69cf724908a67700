// Starts the engine from objects that the build prepared: the built-ins and the script's functions.
//
// Such an object has its first slot in RAM, so that its identity, flags and prototype are like any
// other's, and its properties in flash until one is written. All of it is marked for good, so the
// collector passes it by.
#include "interpreter.h"

/** Only the global object can have properties in the heap before those in flash. */
txSlot** pl_link_to_flash(txMachine* the, txSlot* instance) {
  txSlot** link = &instance->next;
  while (instance == mxGlobal.value.reference && *link && !pl_is_in_flash(*link)) link = &(*link)->next;
  return link;
}

void pl_thaw(txMachine* the, txSlot* instance) {
  txSlot** link = pl_link_to_flash(the, instance);
  if (!pl_is_in_flash(*link) || pl_is_in_flash(instance)) return;
  for (; *link; link = &(*link)->next) {
    txSlot* copy = fxDuplicateSlot(the, *link);
    copy->next = (*link)->next;
    *link = copy;
  }
  pl_forget_inherited();
  pl_forget_globals();
}

/** Every program adds globals, and few replace one, so the built-in ones need not be copied. */
void pl_thaw_to_set(txMachine* the, txSlot* instance, txID id) {
  bool is_new_global = instance == mxGlobal.value.reference && id != XS_NO_ID &&
                       !pl_is_in_flash(pl_own_property(instance, id));
  if (!is_new_global) pl_thaw(the, instance);
}

void pl_thaw_for_secrets(txMachine* the, txSlot* instance) {
  if (pl_is_in_flash(instance)) mxTypeError("this function is in flash, and cannot be changed");
  pl_thaw(the, instance);
}

/** Shows the collector what prepared objects have gained. */
static void mark_objects(txMachine* the, void* data, txMarkRoot mark) {
  for (txSlot *object = pl_objects, *end = object + pl_object_count; object < end; object++) {
    const txSlot* prototype = object->value.instance.prototype;
    bool has_changed = (object->next && !pl_is_in_flash(object->next)) ||
                       (prototype && !(prototype->flag & XS_MARK_FLAG));
    if (!has_changed) continue;
    object->flag &= ~XS_MARK_FLAG;
    mark(the, object);
  }
}

static void add_roots(txMachine* the) {
  static const txHostHooks hooks = {.marker = mark_objects};
  static txSlot objects;
  objects.kind = XS_HOST_KIND;
  objects.flag = XS_HOST_HOOKS_FLAG;
  objects.value.host.data = &objects;
  objects.value.host.variant.hooks = (txHostHooks*)&hooks;
  fxRemember(the, &objects);
  for (int i = 0; i < pl_cell_count; i++) {
    pl_cells[i].kind = XS_UNINITIALIZED_KIND;
    fxRemember(the, pl_cells + i);
  }
  // The engine writes to the first few of its own, which it finds at the top of the stack.
  the->stackPrototypes = (txSlot*)pl_roots_end;
  for (int i = 0; i <= mxInstanceInspectorsStackIndex; i++) mxPushSlot(pl_roots_end - 1 - i);
}

txMachine* pl_create_machine(void) {
  static txMachine machine;
  txMachine* the = &machine;
  txCreation creation = {
      .initialChunkSize = 2048,
      .incrementalChunkSize = 64,
      .initialHeapCount = PL_SLOTS_PER_BLOCK,
      .incrementalHeapCount = PL_SLOTS_PER_BLOCK,
      .stackCount = pl_script_stack_end - pl_script_stack,
      .initialKeyCount = 8,
      .incrementalKeyCount = 32,
      .nameModulo = 61,
      .symbolModulo = 7,
  };
  the->dtoa = the;
  fxAllocate(the, &creation);
  memset(the->nameTable, 0, the->nameModulo * sizeof(txSlot*));
  memset(the->symbolTable, 0, the->symbolModulo * sizeof(txSlot*));
  the->keyIndex = the->keyOffset = pl_name_count;
  the->keyCount += pl_name_count;
  add_roots(the);
  the->collectFlag = XS_COLLECTING_FLAG;
  pl_after_collect(the, true);
  return the;
}
