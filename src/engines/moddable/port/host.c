// The clock, the event loop and the calls back into script, on the Moddable SDK.
#include <stdbool.h>

#include "port.h"
// These need the one above.
#include "modTimer.h"
#include "xsHost.h"
#if ESP32
#include "esp_timer.h"
#endif

#define PL_INLINE static inline
#include "processor.h"

#define PL_ON_DESKTOP (mxLinux || mxMacOSX || mxWindows)
/** The shortest delay that is a whole tick, and so lets other tasks run, on FreeRTOS. */
#define PL_NAP_US 500

txMachine* pl_machine;

static txID transmit_id, dispatch_id;
static bool is_wake_pending;

// Time

#ifdef modMicroseconds
static uint64_t now_us(void) {
  static uint64_t last_us;
  return last_us += (uint32_t)(modMicroseconds() - (uint32_t)last_us);
}
#else
static uint64_t now_us(void) {
  static uint64_t start_us;
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  uint64_t us = (uint64_t)time.tv_sec * 1000000 + time.tv_nsec / 1000;
  if (!start_us) start_us = us;
  return us - start_us;
}
#endif

uint32_t pl_host_clock_word(bool is_high) { return now_us() >> (is_high ? 32 : 0); }

void pl_wait_for_interrupt(void) { modDelayMicroseconds(PL_NAP_US); }

// Registers

static volatile uint32_t* register_at(uint32_t address) {
#if PL_ON_DESKTOP
  txMachine* the = pl_machine;
  mxRangeError("a desktop has no registers");
#endif
  return (volatile uint32_t*)(uintptr_t)address;
}

uint32_t pl_read_register(uint32_t address) { return *register_at(address); }
void pl_write_register(uint32_t address, uint32_t value) { *register_at(address) = value; }

// Calls into script

static void call_global(txMachine* the, txID id) {
  mxOverflow(-8);
  mxPush(mxGlobal);
  fxCallID(the, id);
  fxRunCount(the, 0);
  mxPop();
}

/** Whether the running native function may be holding a pointer that a collection would move. */
static bool has_movable_argument(txMachine* the) {
  for (txInteger i = 0; i < mxArgc; i++) {
    txKind kind = mxArgv(i)->kind;
    if (kind == XS_STRING_KIND || kind == XS_REFERENCE_KIND) return true;
  }
  return false;
}

void pl_run_transmitters(void) {
  txMachine* the = pl_machine;
  mxPush(mxGlobal);
  if (!fxHasID(the, transmit_id)) return;
  const bool was_collecting = the->collectFlag & XS_COLLECTING_FLAG;
  if (has_movable_argument(the)) fxEnableGarbageCollection(the, false);
  mxTry(the) {
    call_global(the, transmit_id);
    fxEnableGarbageCollection(the, was_collecting);
  }
  mxCatch(the) {
    fxEnableGarbageCollection(the, was_collecting);
    fxJump(the);
  }
}

static void dispatch_signals(modTimer timer, void* context, int context_bytes) {
  txMachine* the = pl_machine;
  is_wake_pending = false;
  mxTry(the) {
    fxBeginHost(the);
    call_global(the, dispatch_id);
    fxEndHost(the);
  }
  mxCatch(the) { fxAbort(the, XS_UNHANDLED_EXCEPTION_EXIT); }
}

void pl_wake_event_loop(void) {
  if (!is_wake_pending) is_wake_pending = modTimerAdd(0, 0, dispatch_signals, NULL, 0) != NULL;
}

void pl_crash_in_interrupt(const char* message) {
  txMachine* the = pl_machine;
  mxRangeError("%s", message);
}

// Start-up

void pl_define_global(txMachine* the, const char* name, txCallback callback, int argument_count) {
  txID id = fxID(the, (txString)name);
  fxNewHostFunction(the, callback, argument_count, id, XS_NO_ID);
  mxPush(mxGlobal);
  fxSetID(the, id);
  mxPop();
}

static void collect(txMachine* the) { fxCollectGarbage(the); }

/** XS calls a rejection unhandled only once it has collected the promise, which could be never. */
static void collect_rejections(txMachine* the) {
  if (mxUnhandledPromises.value.reference->next) fxCollectGarbage(the);
}

/** `(0)` gives the bytes of the machine's heap in use, and `(1)` those that it has left. */
static void memory(txMachine* the) {
  size_t used = the->currentChunksSize + the->currentHeapCount * sizeof(txSlot);
  size_t left = the->maximumChunksSize + the->maximumHeapCount * sizeof(txSlot) - used;
#if !mxUseDefaultSlotAllocation
  left += the->heap_pend - the->heap_ptr;
#endif
  fxInteger(the, mxResult, mxArgc > 0 && fxToInteger(the, mxArgv(0)) == 1 ? left : used);
}

/** The firmware module's first statement. */
void xs_purslane_start(txMachine* the) {
  // The state of native code is static.
  if (pl_machine) mxTypeError("only one machine can import purslane/firmware");
  pl_machine = the;
  transmit_id = fxID(the, "$transmit");
  dispatch_id = fxID(the, "$dispatch");
  pl_define_global(the, "$collect", collect, 0);
  pl_define_global(the, "$collectRejections", collect_rejections, 0);
  pl_define_global(the, "$memory", memory, 1);
  pl_install_natives(the);
}
