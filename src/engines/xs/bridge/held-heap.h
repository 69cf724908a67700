// What a hold means to the collector. An object lives, and a chunk stays in place, if any word on the
// C stack points into it. The C compiler may hold a typed array by an address outside it, so those
// lie below a floor, under which every chunk stays.
#ifndef PL_HELD_HEAP_H
#define PL_HELD_HEAP_H

/** State that holds an array whose bytes are to be pinned once nothing points to them. */
typedef struct pl_unsettled {
  struct pl_unsettled* next;
  pl_bytes* value;
  txSlot** owner;
  /** NULL for a variable. */
  txSlot* instance;
  int type;
} pl_unsettled;

static pl_unsettled* pl_unsettled_arrays;

#ifdef PL_OWN_ENGINE

#include "holder.h"

#define PL_CHUNK_IS_LIVE 0x80000000
#define PL_MAX_HOLES 16
/** A smaller hole is not worth allocating from. */
#define PL_USEFUL_HOLE 1024

static txByte* pl_chunk_floor;
static pl_pointers pl_held;
/** What a collection could not close up, below each chunk that had to stay. */
static struct {
  txByte *start, *end;
} pl_holes[PL_MAX_HOLES];
static int pl_hole_count;
/** The largest hole, as a second block of chunks until the next compaction. */
static txBlock pl_hole_block;

PL_INLINE bool pl_is_collection_due(txMachine* the) { return the->firstBlock->nextBlock; }

/** Whether native code may have the address of these bytes. */
PL_INLINE bool pl_is_held(txMachine* the, const void* bytes) {
  return pl_holds && (txByte*)bytes <= pl_chunk_floor && pl_is_chunk(the, bytes);
}

PL_INLINE void pl_hold_bytes(txMachine* the, const void* bytes) {
  if (pl_holds && (txByte*)bytes > pl_chunk_floor && pl_is_chunk(the, bytes)) pl_chunk_floor = (txByte*)bytes;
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

static void pl_fill_hole(txByte* start, txByte* end) { *(txChunk*)start = (txChunk){end - start, end}; }

static bool pl_mark_held(txMachine* the, bool compacts) {
  pl_held = pl_holds ? pl_find_pointers(pl_heap_start, pl_heap_end) : (pl_pointers){0};
  if (pl_holds && !pl_held.words) return false;
  if (compacts && the->firstBlock->nextBlock) {
    pl_fill_hole(pl_hole_block.current, pl_hole_block.limit + sizeof(txChunk));
    the->firstBlock->nextBlock = NULL;
  }
  for (int i = 0; i < pl_held.count; i++) {
    if (pl_is_chunk(the, (void*)pl_held.words[i])) continue;
    txSlot* slot = pl_slot_at(the, pl_held.words[i]) ?: pl_instance_around(the, pl_held.words[i]);
    if (slot && slot->kind == XS_INSTANCE_KIND) pl_mark_instance(slot);
  }
  for (const pl_scratch* each = pl_scratches; each; each = each->next) pl_mark_instance(each->array);
  for (const pl_unsettled* each = pl_unsettled_arrays; each; each = each->next) {
    pl_mark_instance(each->instance);
  }
  return true;
}

/** Of dead objects, keeps each pinned buffer's bytes, and any slot that a helper is about to write. */
static void pl_keep_remains(txMachine* the) {
  for (txSlot* block = the->firstHeap; block; block = block->next) {
    for (txSlot* slot = block + 1; slot < block->value.reference; slot++) {
      if (slot->kind == XS_HOST_KIND && slot->value.host.variant.destructor == free) slot->flag |= XS_MARK_FLAG;
    }
  }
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
  pl_keep_remains(the);
  if (!compacts) return NULL;
  txBlock* block = the->firstBlock;
  txByte* to = (txByte*)(block + 1);
  for (txByte *start = to, *end; start < block->current; start = end) {
    txChunk* chunk = (txChunk*)start;
    end = chunk->temporary;
    // With no room to note another hole, none is made.
    bool stays = start < pl_chunk_floor || pl_hole_count == PL_MAX_HOLES || pl_points_into(pl_held, start, end);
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

/** The latest chunk is often held, and then all that a collection frees lies in a hole below it. */
static void pl_reuse_holes(txMachine* the) {
  txBlock* chunks = the->firstBlock;
  c_free(pl_held.words);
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
}

/** @returns what `pl_end_hold` needs. */
PL_INLINE void* pl_begin_hold(txMachine* the) {
  static const pl_holder_hooks hooks = {pl_mark_held, pl_plan_around_held, pl_reuse_holes};
  txByte* outer = pl_chunk_floor;
  pl_holder = &hooks;
  pl_chunk_floor = the->firstBlock->current;
  return outer;
}

PL_INLINE void pl_end_hold(txMachine* the, void* outer) {
  if (!pl_unsettled_arrays) pl_chunk_floor = outer;
}

#else

// Another XS has no such hooks, so under a hold it collects nothing and its heap grows.

PL_INLINE bool pl_is_collection_due(txMachine* the) {
  bool was_skipped = the->collectFlag & XS_SKIPPED_COLLECT_FLAG;
  the->collectFlag &= ~XS_SKIPPED_COLLECT_FLAG;
  return was_skipped;
}

PL_INLINE bool pl_is_held(txMachine* the, const void* bytes) { return pl_holds; }
PL_INLINE void pl_hold_bytes(txMachine* the, const void* bytes) {}

PL_INLINE void* pl_begin_hold(txMachine* the) {
  bool was_collecting = the->collectFlag & XS_COLLECTING_FLAG;
  fxEnableGarbageCollection(the, 0);
  return was_collecting ? the : NULL;
}

PL_INLINE void pl_end_hold(txMachine* the, void* outer) { fxEnableGarbageCollection(the, outer != NULL); }

#endif

#endif
