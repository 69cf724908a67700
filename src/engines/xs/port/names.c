// The property names that the build knows, which stay in flash.
#include "program.h"

static inline const char* text_of(txID id) {
  return pl_name_text + pl_name_groups[id / 16] + pl_name_offsets[id];
}

/** The engine keeps no key for long, so one slot stands for each in turn. */
txSlot* pl_built_key(int id) {
  static txSlot key;
  bool is_symbol = id < XS_SYMBOL_ID_COUNT;
  key.kind = is_symbol ? XS_STRING_X_KIND : XS_KEY_X_KIND;
  key.flag = is_symbol ? XS_NO_FLAG : XS_DONT_ENUM_FLAG;
  key.ID = id;
  key.value.key.string = (txString)text_of(id);
  return &key;
}

int pl_built_name(const char* text) {
  uint32_t sum = 0;
  for (const uint8_t* byte = (const uint8_t*)text; *byte; byte++) sum = sum * 31 + *byte;
  txID id = pl_name_buckets[sum % PL_NAME_BUCKETS];
  while (id && strcmp(text_of(id), text)) id = pl_name_links[id];
  return id;
}
