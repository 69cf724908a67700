// Plain arrays and strings that native code makes, in memory that lasts until it returns.
#ifndef PL_MADE_H
#define PL_MADE_H

/** It has the engine's layout, so that the code which reads the engine's arrays reads this too. */
typedef struct {
  txSlot instance, array;
  uint32_t capacity;
} pl_made_list;

PL_INLINE bool pl_is_made(const txSlot* list) { return list->next == list + 1 && !list->value.instance.prototype && list->ID == 1; }

static void pl_resize_list(pl_made_list* list, uint32_t length, uint32_t site) {
  txSlot* items = list->array.value.array.address;
  uint32_t before = list->array.value.array.length;
  if (length > list->capacity || !items) {
    list->capacity = length > 2 * before ? length : 2 * before + 2;
    // One more, for the head of a chunk.
    txSlot* larger = (txSlot*)pl_new_scratch(list->capacity + 1, sizeof(txSlot), site) + 1;
    if (items) c_memcpy(larger, items, before * sizeof(txSlot));
    if (items) pl_release_scratch(items - 1);
    items = list->array.value.array.address = larger;
  }
  for (uint32_t i = before; i < length; i++) {
    *(txIndex*)&items[i] = i;
    items[i].kind = XS_UNINITIALIZED_KIND;
  }
  ((txChunk*)items - 1)->size = sizeof(txChunk) + length * sizeof(txSlot);
  list->array.value.array.length = length;
}

PL_SLOW txSlot* pl_new_list(int32_t length, uint32_t site) {
  pl_made_list* list = pl_new_scratch(1, sizeof(pl_made_list), site);
  PL_REQUIRE(length >= 0, PL_INDEX | site);
  list->instance = (txSlot){.next = &list->array, .kind = XS_INSTANCE_KIND, .ID = 1};
  list->array = (txSlot){.kind = XS_ARRAY_KIND, .flag = XS_INTERNAL_FLAG, .ID = XS_ARRAY_BEHAVIOR};
  pl_resize_list(list, length, site);
  return &list->instance;
}

PL_INLINE void pl_copy_item(txSlot* to, const txSlot* from) {
  to->kind = from->kind;
  to->value = from->value;
}

/** @param index -1 for the end. */
PL_SLOW txSlot* pl_insert_item(txSlot* list, int32_t index) {
  int32_t at = list->next->value.array.length;
  pl_resize_list((pl_made_list*)list, at + 1, 0);
  txSlot* items = list->next->value.array.address;
  for (; index >= 0 && at > index; at--) pl_copy_item(&items[at], &items[at - 1]);
  return &items[at];
}

PL_SLOW void pl_remove_item(txSlot* list, int32_t index) {
  int32_t last = list->next->value.array.length - 1;
  txSlot* items = list->next->value.array.address;
  for (; index < last; index++) pl_copy_item(&items[index], &items[index + 1]);
  pl_resize_list((pl_made_list*)list, last, 0);
}

PL_SLOW void pl_swap_items(txSlot* list, int32_t a, int32_t b, uint32_t site) {
  txSlot *first = pl_writable_item(list, a, site), *second = pl_writable_item(list, b, site), kept = *first;
  pl_copy_item(first, second);
  pl_copy_item(second, &kept);
}

/** For an item of a list that native code made. */
PL_SLOW void pl_write_made_text(txSlot* item, pl_text text) {
  item->kind = XS_STRING_X_KIND;
  item->value.string = (txString)pl_terminated(text, pl_new_scratch(text.size + 1, 1, 0));
}

PL_SLOW void pl_split(txSlot* list, pl_text text, pl_text separator) {
  for (int32_t start = 0, end; start < text.length + (separator.length > 0); start = end + separator.length) {
    end = separator.length == 0 ? start + 1 : pl_find_text(text, separator, start, 1);
    if (end < 0) end = text.length;
    pl_write_made_text(pl_insert_item(list, -1), pl_substring(text, start, end));
  }
}

/** Gives the script an array: its own, or a copy of one that native code made. */
PL_SLOW void pl_put_list(txMachine* the, txSlot* slot, txSlot* list) {
  if (!pl_is_made(list)) return pl_write_reference(slot, list);
  const txSlot* items = list->next->value.array.address;
  uint32_t count = list->next->value.array.length;
  txSlot* top = the->stack;
  for (uint32_t i = 0; i < count; i++) PL_REQUIRE(items[i].kind != XS_UNINITIALIZED_KIND, PL_UNDEFINED);
  // Native code may have taken an object out of all else that held it.
  for (uint32_t i = 0; i < count; i++) pl_hold(the, pl_instance_in(&items[i]));
  txSlot* copies = pl_put_new_list(the, slot, count);
  for (uint32_t i = 0; i < count; i++) pl_copy_item(&copies[i], &items[i]);
  // Each string moves to the heap, which may move the array's items too.
  for (uint32_t i = 0; i < count; i++) {
    if (!pl_is_text(&items[i])) continue;
    fxString(the, pl_push_item(the), items[i].value.string);
    pl_copy_item(slot->value.reference->next->value.array.address + i, the->stack);
    mxPop();
  }
  the->stack = top;
}

// Strings

/**
 * `text += piece` goes on in the room after the latest string, which spares a loop from copying it.
 * @param is_closed whether the result must end in a NUL, and so is not to be added to.
 */
PL_SLOW pl_text pl_join(int count, const pl_text* parts, bool is_closed) {
  pl_text whole = {0};
  for (int i = 0; i < count; i++) whole.length += parts[i].length, whole.size += parts[i].size;
  bool goes_on = !is_closed && count > 0 && pl_text_end && parts[0].size > 0 &&
                 parts[0].data + parts[0].size == pl_text_end && whole.size - parts[0].size <= pl_text_room;
  int32_t room = is_closed ? whole.size : 2 * whole.size;
  char* end = goes_on ? pl_text_end : pl_new_scratch(room + 1, 1, 0);
  whole.data = goes_on ? parts[0].data : end;
  for (int i = goes_on; i < count; end += parts[i++].size) c_memcpy(end, parts[i].data, parts[i].size);
  if (is_closed) return whole;
  pl_text_room = goes_on ? pl_text_room - (end - pl_text_end) : room - whole.size;
  pl_text_end = end;
  return whole;
}

/** `text` again and again, to a length. */
PL_SLOW pl_text pl_repeat(pl_text text, int64_t length) {
  if (length <= 0 || text.length == 0) return (pl_text){"", 0, 0};
  uint32_t count = pl_within(length, 0, 1 << 26, 0) / text.length;
  pl_text rest = pl_substring(text, 0, length - count * text.length);
  char* data = pl_new_scratch(count * text.size + rest.size + 1, 1, 0);
  for (uint32_t i = 0; i < count; i++) c_memcpy(data + i * text.size, text.data, text.size);
  c_memcpy(data + count * text.size, rest.data, rest.size);
  return (pl_text){data, length, count * text.size + rest.size};
}

PL_SLOW pl_text pl_change_case(pl_text text, bool is_upper) {
  if (text.length != text.size) pl_throw(PL_RANGE_ERROR, "native code changes the case of ASCII only");
  char* data = pl_new_scratch(text.size + 1, 1, 0);
  for (int32_t i = 0; i < text.size; i++) {
    bool changes = (uint8_t)(text.data[i] - (is_upper ? 'a' : 'A')) < 26;
    data[i] = text.data[i] ^ (changes ? 0x20 : 0);
  }
  return (pl_text){data, text.length, text.size};
}

#endif
