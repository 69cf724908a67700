// What a hold means to the collector: an object lives, and a chunk stays in place, if any word on the
// C stack points into it.
#ifndef PL_HELD_HEAP_H
#define PL_HELD_HEAP_H

/** State that holds an array whose bytes are to be pinned once nothing points to them. */
typedef struct pl_unsettled {
  struct pl_unsettled* next;
  pl_bytes* value;
  txSlot** owner;
  /** NULL for a variable. */
  txSlot* instance;
} pl_unsettled;

static pl_unsettled* pl_unsettled_arrays;

static void pl_follow_bytes(const pl_unsettled* entry) {
  pl_bytes bytes;
  if (*entry->owner && !pl_bytes_of(pl_any_view_slot(*entry->owner), 0, &bytes)) entry->value->data = bytes.data;
}

/** Collects while all can still move, if garbage has taken half of the room. @returns the room. */
PL_INLINE size_t pl_make_room(txMachine* the, bool is_due) {
  static size_t best_room;
  size_t room = pl_memory_available();
  if (!best_room) best_room = room + pl_memory_in_use();
  if (room > best_room) best_room = room;
  if (room >= best_room / 2 && !is_due) return room;
  fxCollectGarbage(the);
  return best_room = pl_memory_available();
}

#ifdef PL_OWN_ENGINE

#include "holder.h"

#define PL_CHUNK_IS_LIVE 0x80000000
/** A smaller hole is not worth allocating from. */
#define PL_USEFUL_HOLE 1024

static pl_pointers pl_held;
/** What a collection could not close up, below a chunk that had to stay. */
static struct pl_hole {
  txByte *start, *end;
}* pl_holes;
static int pl_hole_count;
/** The largest hole, as a second block of chunks until the next compaction. */
static txBlock pl_hole_block;

PL_INLINE bool pl_points_into_buffer(pl_pointers pointers, const txSlot* buffer) {
  const txByte* bytes = buffer->next->value.arrayBuffer.address;
  return bytes && pl_points_into(pointers, bytes, bytes + buffer->next->next->value.bufferInfo.length);
}

PL_INLINE bool pl_may_move(txMachine* the, const txSlot* buffer) {
  return buffer->next->kind == XS_ARRAY_BUFFER_KIND && pl_is_chunk(the, buffer->next->value.arrayBuffer.address);
}

/** Whether native code may have the address of a buffer that may move. */
PL_INLINE bool pl_is_held(pl_pointers pointers, const txSlot* buffer) {
  return !pointers.words || pl_points_into_buffer(pointers, buffer);
}

static txSlot* pl_slot_at(txMachine* the, uintptr_t address) {
  for (txSlot* block = the->firstHeap; block; block = block->next) {
    if (address < (uintptr_t)(block + 1) || address >= (uintptr_t)block->value.reference) continue;
    return block + (address - (uintptr_t)block) / sizeof(txSlot);
  }
  return NULL;
}

/** The instance whose struct has this address in it. */
static txSlot* pl_instance_around(txMachine* the, uintptr_t address) {
  uint32_t largest = 0;
  for (int id = 0; id < PL_CLASS_COUNT; id++) {
    if (pl_layouts[id].bytes > largest) largest = pl_layouts[id].bytes;
  }
  for (uintptr_t start = address & ~3; start + largest >= address; start -= 4) {
    if (start + sizeof(pl_instance) > (uintptr_t)pl_heap_end) continue;
    const pl_instance* data = (pl_instance*)start;
    if (data->id >= PL_CLASS_COUNT || (char*)data->script < pl_heap_start) continue;
    txSlot* slot = pl_slot_at(the, (uintptr_t)data->script);
    if (slot == data->script && slot->kind == XS_INSTANCE_KIND && pl_struct_of(slot) == data) return slot;
  }
  return NULL;
}

/** A dead chunk, whose size of 0 says that a word which points into it means nothing. */
static void pl_fill_hole(txByte* start, txByte* end) { *(txChunk*)start = (txChunk){0, end}; }

/** A pinned buffer's bytes go with its object. */
static void pl_mark_held_buffers(txMachine* the) {
  for (txSlot* block = the->firstHeap; block; block = block->next) {
    for (txSlot* slot = block + 1; slot < block->value.reference; slot++) {
      const txSlot* storage = slot->kind == XS_INSTANCE_KIND ? pl_internal_slot(slot, XS_ARRAY_BUFFER_KIND) : NULL;
      if (storage && storage->next && pl_points_into_buffer(pl_held, slot)) pl_mark_instance(slot);
    }
  }
}

static bool pl_mark_held(txMachine* the, bool compacts) {
  pl_held = pl_holds ? pl_find_pointers() : (pl_pointers){0};
  pl_holes = pl_held.words ? c_malloc((pl_held.count + 1) * sizeof(struct pl_hole)) : NULL;
  if (pl_holds && !pl_holes) return c_free(pl_held.words), false;
  if (compacts && the->firstBlock->nextBlock) {
    pl_fill_hole(pl_hole_block.current, pl_hole_block.limit + sizeof(txChunk));
    the->firstBlock->nextBlock = NULL;
  }
  if (!pl_holds) return true;
  for (int i = 0; i < pl_held.count; i++) {
    if (pl_is_chunk(the, (void*)pl_held.words[i])) continue;
    txSlot* slot = pl_slot_at(the, pl_held.words[i]) ?: pl_instance_around(the, pl_held.words[i]);
    if (slot && slot->kind == XS_INSTANCE_KIND) pl_mark_instance(slot);
  }
  pl_mark_held_buffers(the);
  pl_sweep_scratch(pl_held);
  for (const pl_scratch* each = pl_scratches; each; each = each->next) pl_mark_instance(each->array);
  for (const pl_unsettled* each = pl_unsettled_arrays; each; each = each->next) pl_mark_instance(each->instance);
  return true;
}

/** A helper may be about to write to a slot of an object that nothing will read again. */
static void pl_keep_held_slots(txMachine* the) {
  for (int i = 0; i < pl_held.count; i++) {
    txSlot* slot = pl_slot_at(the, pl_held.words[i]);
    // A host slot has to be swept, for its destructor to run.
    if (!slot || (slot->flag & XS_MARK_FLAG) || slot->kind == XS_HOST_KIND) continue;
    slot->kind = XS_UNDEFINED_KIND;
    slot->flag |= XS_MARK_FLAG;
  }
}

/** As pl_plan_chunks in ../port/collector.h. Each chunk keeps its room, so no hole is too small to fill. */
static txByte* pl_plan_around_held(txMachine* the, bool compacts) {
  if (!pl_holds) return NULL;
  pl_keep_held_slots(the);
  if (!compacts) return NULL;
  txBlock* block = the->firstBlock;
  txByte* to = (txByte*)(block + 1);
  for (txByte *start = to, *end; start < block->current; start = end) {
    txChunk* chunk = (txChunk*)start;
    end = chunk->temporary;
    bool stays = chunk->size != 0 && pl_points_into(pl_held, chunk + 1, end);
    if (!stays && !(chunk->size & PL_CHUNK_IS_LIVE)) {
      *chunk = (txChunk){end - start, NULL};
      continue;
    }
    if (stays && to != start) {
      pl_holes[pl_hole_count].start = to;
      pl_holes[pl_hole_count++].end = to = start;
    }
    txSize size = chunk->size &= ~PL_CHUNK_IS_LIVE, room = end - start - size;
    chunk->temporary = to;
    to += end - start;
    if (room == 0) continue;
    chunk->size |= PL_HAS_ROOM;
    *(txSize*)(start + size) = room | PL_HAS_ROOM;
  }
  return to;
}

/** A held chunk at the top would keep all the room below it from objects and pinned buffers. */
PL_INLINE void pl_keep_top_low(txBlock* chunks, size_t room) {
  txByte* limit = chunks->current + (room / 2 & ~3);
  if (chunks->limit > limit) chunks->limit = limit;
}

/** The latest chunk is often held, and then all that a collection frees lies in a hole below it. */
static void pl_reuse_holes(txMachine* the) {
  txBlock* chunks = the->firstBlock;
  for (const pl_unsettled* each = pl_unsettled_arrays; each; each = each->next) pl_follow_bytes(each);
  for (int32_t largest = PL_USEFUL_HOLE; pl_hole_count > 0;) {
    txByte *start = pl_holes[--pl_hole_count].start, *end = pl_holes[pl_hole_count].end;
    pl_fill_hole(start, end);
    the->currentChunksSize -= end - start;
    if (end - start < largest) continue;
    largest = end - start;
    pl_hole_block = (txBlock){.current = start, .limit = end - sizeof(txChunk)};
    chunks->nextBlock = &pl_hole_block;
    // The engine takes from the first block while it can, which would keep the top from falling.
    if (largest > 4 * PL_USEFUL_HOLE) chunks->limit = chunks->current;
  }
  if (pl_holds) pl_keep_top_low(chunks, pl_memory_available());
  c_free(pl_holes);
  c_free(pl_held.words);
}

PL_INLINE void pl_begin_hold(txMachine* the) {
  static const pl_holder_hooks hooks = {pl_mark_held, pl_plan_around_held, pl_reuse_holes};
  pl_holder = &hooks;
  size_t room = pl_make_room(the, false);
  pl_keep_top_low(the->firstBlock, room);
}

PL_INLINE void pl_end_hold(txMachine* the) {}

#else

// Another XS has no such hooks, so under a hold it collects nothing and its heap grows.

PL_INLINE bool pl_may_move(txMachine* the, const txSlot* buffer) { return buffer->next->kind == XS_ARRAY_BUFFER_KIND; }
PL_INLINE bool pl_is_held(pl_pointers pointers, const txSlot* buffer) { return true; }

PL_INLINE void pl_begin_hold(txMachine* the) {
  bool was_put_off = the->collectFlag & XS_SKIPPED_COLLECT_FLAG;
  the->collectFlag &= ~XS_SKIPPED_COLLECT_FLAG;
  pl_make_room(the, was_put_off);
  fxEnableGarbageCollection(the, 0);
}

PL_INLINE void pl_end_hold(txMachine* the) { fxEnableGarbageCollection(the, 1); }

#endif

#endif
