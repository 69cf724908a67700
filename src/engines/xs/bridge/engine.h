// What native code asks of the engine. The headers that bridge.h includes define it.
#ifndef PL_ENGINE_H
#define PL_ENGINE_H

/** Room for a slot, for a value that has none of its own. */
typedef union {
  void* words[4];
#ifndef PL_OWN_ENGINE
  // Ours aligns a slot to four bytes only, which spares a Cortex-M0+ a call to copy one.
  double alignment;
#endif
} pl_spare;

#define PL_SLOT(spare) ((pl_slot*)&(spare))

// Plain objects and arrays, read in place

#define PL_ENGINE static inline __attribute__((unused))
PL_ENGINE const pl_slot* pl_property(pl_slot* object, uint32_t key, pl_spare* spare);
PL_SLOW const pl_slot* pl_property_named(pl_slot* object, pl_text name, pl_spare* spare);
PL_SLOW const pl_slot* pl_property_numbered(pl_slot* object, int64_t index, pl_spare* spare);
PL_ENGINE const pl_slot* pl_item(pl_slot* list, uint32_t index, pl_spare* spare);
PL_ENGINE bool pl_is_ordinary_list(const pl_slot* list);
PL_ENGINE bool pl_has_item(pl_slot* list, uint32_t index);
PL_ENGINE int32_t pl_list_length(pl_slot* list);
PL_ENGINE bool pl_is_undefined(const pl_slot* slot);
PL_ENGINE bool pl_is_null(const pl_slot* slot);
PL_ENGINE bool pl_is_either(const pl_slot* slot);
PL_ENGINE int32_t pl_read_int32(const pl_slot* slot, uint32_t site);
PL_ENGINE double pl_read_double(const pl_slot* slot, uint32_t site);
PL_ENGINE bool pl_read_bool(const pl_slot* slot, uint32_t site);
PL_ENGINE pl_text pl_read_text(const pl_slot* slot, uint32_t site);
PL_ENGINE pl_slot* pl_read_plain(const pl_slot* slot, uint32_t site);
PL_ENGINE pl_slot* pl_read_list(const pl_slot* slot, uint32_t site);
PL_ENGINE pl_instance* pl_read_instance(const pl_slot* slot, uint32_t site);
PL_ENGINE pl_bytes pl_read_bytes(const pl_slot* slot, int type, int needs, uint32_t site);
PL_ENGINE pl_slot* pl_instance_in(const pl_slot* slot);
PL_ENGINE pl_text pl_kept_text(pl_slot* owner);
PL_ENGINE pl_spare pl_kept_value(pl_slot* owner);
PL_ENGINE pl_spare pl_read_any(const pl_slot* slot, uint32_t site);
PL_SLOW bool pl_truth_of(pl_spare value);
PL_ENGINE void pl_assign(pl_slot* to, const pl_slot* from);
PL_ENGINE void pl_write_nothing(pl_slot* slot, bool is_null);
PL_ENGINE void pl_write_literal(pl_slot* slot, const char* text);
PL_ENGINE void pl_write_bool(pl_slot* slot, bool value);
PL_ENGINE void pl_write_int32(pl_slot* slot, int32_t value);
PL_ENGINE void pl_write_int64(pl_slot* slot, int64_t value);
PL_ENGINE void pl_write_double(pl_slot* slot, double value);
PL_ENGINE void pl_write_reference(pl_slot* slot, pl_slot* object);

#define PL_READ_ARRAY(Class, slot, needs, site) \
  PL_AS_ARRAY(Class, pl_read_bytes(slot, PL_TYPE_##Class, needs, site))

// These may collect, and so need a hold

/** The C compiler could keep only an address outside an array, by which a collection would miss it. */
#define PL_KEEP(array) __asm__ volatile("" : : "g"((array).data))

PL_SLOW void* pl_new_scratch(uint32_t count, uint32_t element_bytes, uint32_t site);
PL_SLOW pl_slot* pl_new_plain(void);
PL_SLOW void pl_append_property(pl_slot* object, uint32_t key, const pl_slot* value);
PL_ENGINE void pl_set_property(pl_slot* object, uint32_t key, const pl_slot* value, uint32_t site);
PL_SLOW pl_instance* pl_new_instance(int id, uint32_t site);
PL_SLOW void pl_show_field(pl_instance* self, uint32_t key);
PL_SLOW pl_slot* pl_prototype_of(int id, uint32_t site);

PL_SLOW pl_slot* pl_new_list(int32_t length, uint32_t site);
PL_ENGINE void pl_set_item(pl_slot* list, uint32_t index, const pl_slot* value, uint32_t site);
PL_SLOW void pl_insert_item(pl_slot* list, int32_t index, const pl_slot* value, uint32_t site);
PL_SLOW void pl_remove_item(pl_slot* list, int32_t index, uint32_t site);
PL_SLOW void pl_swap_items(pl_slot* list, int32_t a, int32_t b, uint32_t site);

PL_SLOW pl_bytes pl_new_array(int type, int32_t count, uint32_t site);
PL_SLOW void pl_settle_later(void* value, pl_slot** owner, pl_instance* self);
PL_SLOW void pl_note_array(pl_slot* array);
PL_SLOW pl_slot* pl_array_object(int type, pl_bytes bytes);

#define PL_ARRAY_OBJECT(Class, array) \
  pl_array_object(PL_TYPE_##Class, (pl_bytes){(uint8_t*)(array).data, (array).length * sizeof(*(array).data)})

PL_SLOW void pl_write_global(pl_slot* slot, uint32_t key);
PL_SLOW pl_slot* pl_lasting_global(pl_slot** known, uint32_t key);
PL_SLOW void pl_get_member(pl_slot* slot, uint32_t key);
PL_SLOW void pl_set_keyed(pl_spare operands[3]);
PL_SLOW void pl_invoke(int how, pl_spare* operands, int count);
PL_SLOW void pl_begin_iteration(pl_spare operands[3]);
PL_SLOW bool pl_iterate(pl_spare operands[3]);
PL_THROWS void pl_throw_value(const pl_slot* value);

enum { PL_CALL = 0, PL_CONSTRUCT = 1, PL_SPREAD = 2 };

PL_SLOW void pl_write_text(pl_slot* slot, pl_text text);
PL_SLOW void pl_keep_value(pl_slot** owner, const pl_slot* value);
PL_SLOW void pl_split(pl_slot* list, pl_text text, pl_text separator);
PL_SLOW pl_text pl_join(int count, const pl_text* parts, bool is_closed);
PL_SLOW pl_text pl_repeat(pl_text text, int64_t length);
PL_SLOW pl_text pl_change_case(pl_text text, bool is_upper);

// Numbers

PL_SLOW const char* pl_number_text(double value, char text[PL_NUMBER_TEXT]);
PL_SLOW double pl_parse_float(pl_text text, bool is_whole, uint32_t site);
PL_SLOW double pl_math_random(void);

#endif
