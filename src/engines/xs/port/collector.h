// Included in xsMemory.c: a collector in place of the engine's, whose code it calls for
// the rarer kinds of slot. It does not recurse, frees blocks that it empties, and lets a growing
// array keep its spare room, without which each collection would cause a copy, and so another.

#include "holder.h"

#define PL_MARK_BIT (XS_MARK_FLAG << 8)
#define PL_KIND(slot) (*(const txU1*)&(slot)->kind)
#define PL_CHUNK_OF(data) ((txChunk*)(data) - 1)

const pl_holder_hooks* pl_holder;

/** Objects that are marked, but whose properties are not yet. They are linked by a spare word. */
static txSlot* pl_waiting;
static bool pl_is_compacting;

static inline __attribute__((always_inline)) void pl_reach(txSlot* instance) {
  if (!instance || (instance->flag & XS_MARK_FLAG)) return;
  instance->flag |= XS_MARK_FLAG;
  instance->value.instance.garbage = pl_waiting;
  pl_waiting = instance;
}

void fxMarkInstance(txMachine* the, txSlot* instance, txMarkRoot marker) { pl_reach(instance); }

void pl_mark_instance(txSlot* instance) { pl_reach(instance); }

static void pl_mark_other(txMachine* the, txSlot* slot);

static inline __attribute__((always_inline)) void pl_mark_value(txMachine* the, txSlot* slot) {
  if (PL_KIND(slot) == XS_REFERENCE_KIND) {
    pl_reach(slot->value.reference);
  } else if (PL_KIND(slot) > XS_NUMBER_KIND) {
    pl_mark_other(the, slot);
  }
}

static void pl_mark_other(txMachine* the, txSlot* slot) {
  txU1 kind = PL_KIND(slot);
  if (kind == XS_STRING_X_KIND) return;
  if (kind == XS_STRING_KIND) {
    if (pl_is_compacting) PL_CHUNK_OF(slot->value.string)->size |= mxChunkFlag;
  } else if (kind == XS_CODE_X_KIND || kind == XS_CALLBACK_KIND) {
    pl_reach(slot->value.code.closures);
  } else if (kind == XS_HOME_KIND || kind == XS_ACCESSOR_KIND) {
    pl_reach(slot->value.accessor.getter);
    pl_reach(slot->value.accessor.setter);
  } else if (kind == XS_ARRAY_KIND || kind == XS_STACK_KIND) {
    txSlot* element = slot->value.array.address;
    if (!element) return;
    txIndex count = (PL_CHUNK_OF(element)->size & ~mxChunkFlag) / sizeof(txSlot);
    if (count > slot->value.array.length) count = slot->value.array.length;
    if (pl_is_compacting) PL_CHUNK_OF(element)->size |= mxChunkFlag;
    for (txSlot* end = element + count; element < end; element++) pl_mark_value(the, element);
  } else if (pl_is_compacting) {
    fxMarkValue(the, slot);
  } else {
    fxMarkReference(the, slot);
  }
}

static __attribute__((noinline)) void pl_mark_all(txMachine* the) {
  fxMark(the, pl_mark_other);
  for (txSlot* instance; (instance = pl_waiting);) {
    pl_waiting = instance->value.instance.garbage;
    instance->value.instance.garbage = NULL;
    pl_reach(instance->value.instance.prototype);
    // Properties in flash are marked, and so is all that they lead to.
    for (txSlot* slot = instance->next; (uintptr_t)slot >> 29; slot = slot->next) {
      slot->flag |= XS_MARK_FLAG;
      pl_mark_value(the, slot);
    }
  }
}

/** Gives each live chunk's `temporary` its new place, and joins dead ones. Gives the new end. */
static __attribute__((noinline)) txByte* pl_plan_chunks(txBlock* block, bool keeps_room) {
  txByte* to = (txByte*)(block + 1);
  txChunk* dead = NULL;
  for (txChunk *chunk = (txChunk*)to, *next; (txByte*)chunk < block->current; chunk = next) {
    next = (txChunk*)chunk->temporary;
    if (chunk->size >= 0) {
      if (!dead) (dead = chunk)->temporary = NULL;
      dead->size = (txByte*)next - (txByte*)dead;
      continue;
    }
    dead = NULL;
    txSize size = chunk->size &= ~mxChunkFlag, room = (txByte*)next - (txByte*)chunk - size;
    chunk->temporary = to;
    to += size;
    if (room == 0) continue;
    bool stays = keeps_room && room <= size / 2 + 64;
    chunk->size |= PL_HAS_ROOM;
    *(txSize*)((txByte*)chunk + size) = room | stays;
    if (stays) to += room;
  }
  return to;
}

static __attribute__((noinline)) void pl_move_chunks(txBlock* block) {
  for (txByte* from = (txByte*)(block + 1); from < block->current;) {
    txChunk *chunk = (txChunk*)from, *moved = (txChunk*)chunk->temporary;
    txSize size = chunk->size & ~PL_HAS_ROOM;
    txSize room = chunk->size & PL_HAS_ROOM ? *(txSize*)(from + size) : 0;
    from += size + (room & ~PL_HAS_ROOM);
    if (!moved) continue;
    if (moved != chunk) c_memmove(moved, chunk, size);
    moved->size = size;
    moved->temporary = (txByte*)moved + size + (room & PL_HAS_ROOM ? room - PL_HAS_ROOM : 0);
  }
}

static void pl_destroy(txSlot* host) {
  txDestructor destructor = host->flag & XS_HOST_HOOKS_FLAG ? host->value.host.variant.hooks->destructor
                                                            : host->value.host.variant.destructor;
  if (destructor) destructor(host->value.host.data);
}

/** Of the kinds below 32, those that never point to a chunk. */
#define PL_CHUNKLESS                                                                          \
  (((1 << XS_STRING_KIND) - 1) | 1 << XS_STRING_X_KIND | 1 << XS_REFERENCE_KIND |              \
   1 << XS_CLOSURE_KIND | 1 << XS_INSTANCE_KIND | 1 << XS_CALLBACK_KIND | 1 << XS_CODE_X_KIND)

/** Gives the number of slots in use, having put the others first in the free list. */
static __attribute__((noinline)) txSize pl_sweep_block(txMachine* the, txSlot* block) {
  txSlot* free_slots = the->freeHeap;
  txSize count = 0;
  for (txSlot* slot = block->value.reference; --slot > block;) {
    txU4 head = slot->KIND_FLAG_ID, kind = (txU1)head;
    if (head & PL_MARK_BIT) {
      slot->KIND_FLAG_ID = head - PL_MARK_BIT;
      count++;
      bool is_chunkless = kind < 32 ? PL_CHUNKLESS >> kind & 1 : kind == XS_HOME_KIND;
      if (!is_chunkless && pl_is_compacting) fxSweepValue(the, slot);
    } else {
      if (kind == XS_HOST_KIND) pl_destroy(slot);
      slot->KIND_FLAG_ID = XS_UNDEFINED_KIND;
      slot->next = free_slots;
      free_slots = slot;
    }
  }
  if (count > 0) the->freeHeap = free_slots;
  return count;
}

void fxCollect(txMachine* the, txFlag flags) {
  if (!(the->collectFlag & XS_COLLECTING_FLAG)) return;
  pl_is_compacting = flags & XS_COMPACT_FLAG;
  if (pl_holder && !pl_holder->before_marking(the, pl_is_compacting)) return;
  pl_mark_all(the);
  fxMarkWeakStuff(the);

  txBlock* chunks = the->firstBlock;
  txByte* chunks_end = pl_holder ? pl_holder->after_marking(the, pl_is_compacting) : NULL;
  if (pl_is_compacting) {
    if (!chunks_end) chunks_end = pl_plan_chunks(chunks, flags & XS_ORGANIC_FLAG);
    for (txSlot* slot = the->stack; slot < the->stackTop; slot++) fxSweepValue(the, slot);
    for (txSlot* slot = the->cRoot; slot; slot = slot->next) fxSweepValue(the, slot);
  }
  the->freeHeap = NULL;
  the->currentHeapCount = 0;
  for (txSlot **link = &the->firstHeap, *block; (block = *link);) {
    txSize count = pl_sweep_block(the, block);
    the->currentHeapCount += count;
    if (count > 0) {
      link = &block->next;
    } else {
      the->maximumHeapCount -= block->value.reference - block - 1;
      *link = block->next;
      c_free(block);
    }
  }
  if (pl_is_compacting) {
    pl_move_chunks(chunks);
    chunks->current = chunks_end;
    the->currentChunksSize = chunks_end - (txByte*)(chunks + 1);
  }
  for (txSlot* slot = the->stack; slot < the->stackTop; slot++) slot->flag &= ~XS_MARK_FLAG;
  pl_after_collect(the, pl_is_compacting);
  if (pl_holder) pl_holder->after_moving(the);
}
