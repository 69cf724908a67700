// Memory for native code's own use, which lasts until no word on the C stack points into it.
#ifndef PL_SCRATCH_H
#define PL_SCRATCH_H

/** How many native calls hold the heap: more than one if script that they call makes another. */
static int pl_holds;
/** Where the stack of the first of them begins. */
static const uintptr_t* pl_held_stack;
/** While the engine runs for native code: where the stack of that code ends. */
static const uintptr_t* pl_waiting_stack;

/** What native code may be pointing to: the words of its stack and registers, in order. */
typedef struct {
  uintptr_t* words;
  int count;
} pl_pointers;

/** @returns no `words` if there is no memory for them. The caller frees them. */
PL_SLOW pl_pointers pl_read_stack(const uintptr_t* first) {
  if (!first) first = __builtin_frame_address(0);
  // The address of this memory may itself come to lie on the stack.
  int room = 8;
  for (const uintptr_t* at = first; at < pl_held_stack; at++) room += pl_may_be_in_heap(*at);
  pl_pointers found = {c_malloc(room * sizeof(uintptr_t)), 0};
  for (const uintptr_t* at = first; found.words && at < pl_held_stack && found.count < room; at++) {
    if (!pl_may_be_in_heap(*at)) continue;
    int place = found.count++;
    for (; place > 0 && found.words[place - 1] > *at; place--) found.words[place] = found.words[place - 1];
    found.words[place] = *at;
  }
  return found;
}

PL_SLOW pl_pointers pl_find_pointers(void) {
  __builtin_unwind_init();  // Puts the callers' registers on the stack.
  pl_pointers found = pl_read_stack(NULL);
  PL_REREAD();  // A tail call would take them off again.
  return found;
}

/** A loop may leave its pointer at the very end, so that counts. */
PL_INLINE bool pl_points_into(pl_pointers pointers, const void* start, const void* end) {
  int low = 0, high = pointers.count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (pointers.words[middle] < (uintptr_t)start) low = middle + 1;
    else high = middle;
  }
  return low < pointers.count && pointers.words[low] <= (uintptr_t)end;
}

typedef struct pl_scratch {
  struct pl_scratch* next;
  /** A typed array that native code has met, and may have to find again by its bytes. */
  txSlot* array;
  uint32_t bytes;
  int hold;
  uint8_t data[] PL_ALIGNED;
} pl_scratch;

static pl_scratch* pl_scratches;
/** The end of the latest string that was built, and the room after it. */
static char* pl_text_end;
static int32_t pl_text_room;
static uint32_t pl_unswept_bytes;

#define PL_SWEEP_BYTES 6144
/** Notes are searched, so they count for more than their size. */
#define PL_NOTE_WEIGHT 64

PL_INLINE txSlot* pl_any_view_slot(const txSlot* array) {
  return array->next->kind == XS_DATA_VIEW_KIND ? array->next : array->next->next;
}

PL_SLOW void pl_sweep_scratch(pl_pointers pointers) {
  pl_unswept_bytes = 0;
  for (pl_scratch **link = &pl_scratches, *each; (each = *link);) {
    pl_bytes bytes = {(uint8_t*)each, sizeof(pl_scratch) + each->bytes};
    if (each->array) pl_bytes_of(pl_any_view_slot(each->array), 0, &bytes);
    if (pl_points_into(pointers, bytes.data, bytes.data + bytes.length)) {
      link = &each->next;
      continue;
    }
    if ((char*)each <= pl_text_end && pl_text_end <= (char*)each->data + each->bytes) pl_text_end = NULL;
    *link = each->next;
    c_free(each);
  }
}

PL_SLOW void pl_sweep_scratch_now(void) {
  pl_pointers pointers = pl_find_pointers();
  if (pointers.words) pl_sweep_scratch(pointers);
  c_free(pointers.words);
}

PL_THROWS void pl_out_of_memory(void) { pl_throw(PL_RANGE_ERROR, "no memory left for native code"); }

/** Zeroed, and to be released with c_free(). It collects only under a hold. */
PL_SLOW void* pl_take_memory(size_t bytes) {
  void* memory = c_calloc(1, bytes);
  if (!memory && pl_holds) {
    pl_sweep_scratch_now();
    fxCollectGarbage(pl_machine);
    memory = c_calloc(1, bytes);
  }
  if (!memory) pl_out_of_memory();
  return memory;
}

PL_SLOW void* pl_new_scratch(uint32_t count, uint32_t element_bytes, uint32_t site) {
  PL_REQUIRE(count <= (1u << 28) / element_bytes, PL_INDEX | site);
  if (pl_holds && pl_unswept_bytes > PL_SWEEP_BYTES) pl_sweep_scratch_now();
  uint32_t bytes = count * element_bytes;
  pl_scratch* scratch = pl_take_memory(sizeof(pl_scratch) + bytes);
  pl_unswept_bytes += sizeof(pl_scratch) + bytes;
  scratch->bytes = bytes;
  scratch->hold = pl_holds;
  scratch->next = pl_scratches;
  pl_scratches = scratch;
  return scratch->data;
}

PL_SLOW void pl_release_latest_scratch(void) {
  pl_scratch* scratch = pl_scratches;
  pl_scratches = scratch->next;
  c_free(scratch);
}

/** Frees what the latest hold has taken. */
PL_INLINE void pl_free_scratch(void) {
  pl_text_end = NULL;
  if (pl_holds == 1) pl_unswept_bytes = 0;
  while (pl_scratches && pl_scratches->hold >= pl_holds) pl_release_latest_scratch();
}

#endif
