// All RAM that is not static, shared so that no kind of use needs a size of its own:
//
//   pl_heap_start | chunks, which the engine compacts -> | gap | <- malloc pool | pl_heap_end
//
// The engine's slots are blocks in the pool. Either side gives back what it no longer needs.
#include "errors.h"
#include "interpreter.h"

// The engine leaves this much of the gap to malloc(), which `try` calls and which cannot collect.
#define RESERVE_BYTES 2048
#define MIN_CHUNK_ROOM (16 * 1024)
#define FIRST_SLOT_ROOM 2048
#define MAX_SLOT_ROOM (12 * 1024)

typedef struct Block {
  size_t bytes;        // With this header.
  struct Block* next;  // While free: the next one up.
} Block;

void fxGrowSlots(txMachine* the, txSize count);

static char* pool_start = pl_heap_end;
static Block* free_blocks;
static txMachine* owner;
/** Where the chunks ended after the last compaction. */
static txByte* compacted_end;
/** The number of slots from which on a collection comes before another block. */
static txSize slot_limit;
static size_t slot_room = FIRST_SLOT_ROOM;

static txBlock* chunks(void) { return owner ? owner->firstBlock : NULL; }

// An empty chunk's data may start at the very limit.
bool pl_is_chunk(txMachine* the, const void* data) {
  return pl_heap_start <= (const char*)data && (const txByte*)data <= the->firstBlock->limit;
}

/** The room between the last chunk and the pool. */
static size_t open_bytes(void) {
  return pool_start - (chunks() ? (char*)chunks()->current : pl_heap_start);
}

static size_t spare_bytes(void) {
  return open_bytes() > RESERVE_BYTES ? open_bytes() - RESERVE_BYTES : 0;
}

static void set_chunk_room(size_t bytes) {
  txByte* limit = chunks()->current + (bytes & ~3);
  owner->maximumChunksSize += limit - chunks()->limit;
  chunks()->limit = limit;
}

static void* take_from_pool(size_t wanted, size_t gap_bytes) {
  if (wanted > (size_t)(pl_heap_end - pl_heap_start)) return NULL;
  size_t bytes = (wanted + sizeof(Block) + 7) & ~7;
  for (Block** link = &free_blocks; *link; link = &(*link)->next) {
    Block* block = *link;
    if (block->bytes < bytes) continue;
    if (block->bytes == bytes) {
      *link = block->next;
    } else {
      block->bytes -= bytes;
      block = (Block*)((char*)block + block->bytes);
      block->bytes = bytes;
    }
    return block + 1;
  }
  if (bytes > gap_bytes) return NULL;
  pool_start -= bytes;
  if (chunks() && (char*)chunks()->limit + RESERVE_BYTES > pool_start) {
    set_chunk_room(spare_bytes());
  }
  Block* block = (Block*)pool_start;
  block->bytes = bytes;
  return block + 1;
}

static bool can_take_from_pool(size_t wanted) {
  size_t bytes = wanted + sizeof(Block);
  const Block* block = free_blocks;
  while (block && block->bytes < bytes) block = block->next;
  return block || bytes <= spare_bytes();
}

void* malloc(size_t bytes) { return take_from_pool(bytes, open_bytes()); }

static void merge_with_next(Block* block) {
  if ((char*)block + block->bytes != (char*)block->next) return;
  block->bytes += block->next->bytes;
  block->next = block->next->next;
}

void free(void* memory) {
  if (!memory) return;
  Block* block = (Block*)memory - 1;
  Block* below = NULL;
  Block** link = &free_blocks;
  for (; *link && *link < block; link = &below->next) below = *link;
  block->next = *link;
  *link = block;
  merge_with_next(block);
  if (below) merge_with_next(below);
  if ((char*)free_blocks == pool_start) {
    pool_start += free_blocks->bytes;
    free_blocks = free_blocks->next;
  }
}

void* calloc(size_t count, size_t size) {
  size_t bytes;
  void* memory = __builtin_mul_overflow(count, size, &bytes) ? NULL : malloc(bytes);
  return memory ? memset(memory, 0, bytes) : NULL;
}

void* realloc(void* old, size_t bytes) {
  void* memory = malloc(bytes);
  if (!memory || !old) return memory;
  size_t old_bytes = ((Block*)old - 1)->bytes - sizeof(Block);
  memcpy(memory, old, old_bytes < bytes ? old_bytes : bytes);
  free(old);
  return memory;
}

void* pl_allocate(txMachine* the, size_t bytes) {
  void* memory = take_from_pool(bytes, spare_bytes());
  if (!memory) {
    fxCollectGarbage(the);
    memory = take_from_pool(bytes, spare_bytes());
  }
  if (!memory) pl_crash_out_of_memory(bytes);
  return memset(memory, 0, bytes);
}

/** Always continues the one chunk block, which the engine then extends. */
void* fxAllocateChunks(txMachine* the, txSize bytes) {
  owner = the;
  if (chunks() && (size_t)bytes > spare_bytes()) fxCollectGarbage(the);  // Arrays lose their spare room.
  if ((size_t)bytes > spare_bytes()) return NULL;
  if (!chunks()) return pl_heap_start;
  set_chunk_room(0);
  return chunks()->limit;
}

txSlot* fxAllocateSlots(txMachine* the, txSize count) {
  return the->stackBottom ? take_from_pool(count * sizeof(txSlot), spare_bytes()) : pl_script_stack;
}

// Called only for a machine that is deleted, which ours never is.
void fxFreeChunks(txMachine* the, void* block) {}
void fxFreeSlots(txMachine* the, void* slots) {}
// Compared with other destructors, but there is no SharedArrayBuffer to call it for.
void fxReleaseSharedChunk(void* data) {}

static size_t free_slot_bytes(txMachine* the) {
  return (the->maximumHeapCount - the->currentHeapCount) * sizeof(txSlot);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/**
 * Slots and chunks each take from the gap as they need it, up to an allowance in proportion to what
 * is in use, so that a collection's cost is spread over as much allocation as memory permits. Slots
 * get at most a quarter of what is free: they cannot move, and so seldom give it back.
 */
void pl_after_collect(txMachine* the, int compacted) {
  pl_forget_inherited();
  pl_release_jumps();
  size_t in_use = the->currentHeapCount * sizeof(txSlot) + the->currentChunksSize;
  if (compacted) {
    pl_forget_texts();
    set_chunk_room(least(spare_bytes(), MIN_CHUNK_ROOM + 2 * in_use));
    compacted_end = chunks()->current;
  }
  size_t recent_chunks = chunks()->current - compacted_end;
  size_t wanted = least(in_use / 2 + slot_room, (pl_memory_available() + recent_chunks) / 4);
  slot_limit = the->currentHeapCount + wanted / sizeof(txSlot);
}

static bool add_slot_block(txMachine* the) {
  if (!can_take_from_pool(PL_SLOTS_PER_BLOCK * sizeof(txSlot))) return false;
  fxGrowSlots(the, PL_SLOTS_PER_BLOCK);
  return true;
}

void pl_replenish_slots(txMachine* the) {
  if (the->maximumHeapCount < slot_limit && add_slot_block(the)) return;
  // Start-up runs with little room, so that what it leaves behind is packed closely.
  slot_room = least(slot_room + slot_room / 2, MAX_SLOT_ROOM);
  fxCollect(the, XS_ORGANIC_FLAG);
  if (the->maximumHeapCount - the->currentHeapCount >= PL_SLOTS_PER_BLOCK || add_slot_block(the)) return;
  // Only as a last resort does a new slot move chunks.
  if (!the->freeHeap || chunks()->current != compacted_end) fxCollectGarbage(the);
  if (!add_slot_block(the) && !the->freeHeap) fxGrowSlots(the, PL_SLOTS_PER_BLOCK);
}

size_t pl_memory_available(void) {
  size_t bytes = spare_bytes();
  for (Block* block = free_blocks; block; block = block->next) bytes += block->bytes;
  return bytes + free_slot_bytes(owner);
}

size_t pl_memory_in_use(void) {
  return pl_heap_end - pl_heap_start - RESERVE_BYTES - pl_memory_available();
}
