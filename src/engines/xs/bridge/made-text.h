// Strings that native code makes. They lie in scratch memory until the engine is given one.
#ifndef PL_MADE_TEXT_H
#define PL_MADE_TEXT_H

PL_SLOW void pl_write_text(txSlot* slot, pl_text text) {
  fxStringBuffer(pl_machine, slot, (txString)text.data, text.size);
}

PL_SLOW void pl_split(txSlot* list, pl_text text, pl_text separator) {
  for (int32_t start = 0, end; start < text.length + (separator.length > 0); start = end + separator.length) {
    end = separator.length == 0 ? start + 1 : pl_find_text(text, separator, start, 1);
    if (end < 0) end = text.length;
    txSlot piece;
    pl_write_text(&piece, pl_substring(text, start, end));
    pl_insert_item(list, -1, &piece, 0);
  }
}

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
