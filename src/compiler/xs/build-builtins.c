// Runs the engine's own start-up, with every built-in, for builtin-heap.ts to read the result.
#include "program.h"

#define fxCaptureErrorStack pl_capture_error
#define fxNewFunctionLength pl_set_function_length
#define fxNewFunctionName pl_set_function_name
#define fxInitializeSharedCluster NULL
#define fxTerminateSharedCluster NULL
#include "xsDefaults.c"

const uint32_t pl_object_root_count = mxEmptyCodeStackIndex;

// The engine's own names are numbers, and nothing here looks them up.
void fxBuildKeys(txMachine* the) {}

__attribute__((noinline)) void pl_built(int root_count) {
  for (;;) __asm__ volatile("" ::"r"(root_count));
}

void pl_build(void) {
  txCreation creation = {
      .initialChunkSize = 8192,
      .initialHeapCount = 8192,
      .stackCount = pl_script_stack_end - pl_script_stack,
      .initialKeyCount = 1,
      .nameModulo = 1,
      .symbolModulo = 1,
  };
  fxCreateMachine(&creation, "", NULL, XS_NO_ID);
  pl_built(mxStackIndexCount);
}
