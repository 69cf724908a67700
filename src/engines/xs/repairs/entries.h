// Included in XS's Map and Set. An entry is a key's slot, followed in a Map by its value's. A
// deleted entry leads back to the one before it, so that a loop resting on it finds later ones.

static bool pl_is_deleted(txSlot* entry) { return entry->flag & XS_DONT_ENUM_FLAG; }
static txSlot* pl_last_slot(txSlot* entry, bool is_map) { return is_map ? entry->next : entry; }

/** The entry after `entry`, or the first if that is NULL. */
static txSlot* pl_next_entry(txSlot* list, txSlot* entry, bool is_map) {
  while (entry && pl_is_deleted(entry)) entry = pl_last_slot(entry, is_map)->next;
  return entry ? pl_last_slot(entry, is_map)->next : list->value.list.first;
}

/** Takes the first deleted entry out of the list, or all of them. */
static void pl_unlink_deleted(txSlot* list, bool is_map, bool all) {
  txSlot *before = NULL, **link = &list->value.list.first;
  for (txSlot* entry; (entry = *link);) {
    txSlot* last = pl_last_slot(entry, is_map);
    if (pl_is_deleted(entry)) {
      *link = last->next;
      last->next = before;
      if (!*link) list->value.list.last = before ? pl_last_slot(before, is_map) : NULL;
      if (!all) return;
    } else {
      before = entry;
      link = &last->next;
    }
  }
}
