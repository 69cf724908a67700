// The common cases of the common instructions, in a loop that is small enough to run from RAM. It
// shares its frames with the engine's fxRunID, to which it leaves the rest, errors included.
#pragma GCC optimize("no-gcse", "no-crossjumping", "no-tree-tail-merge", "no-reorder-blocks", "no-tree-pre")

struct sxMachine;
struct sxSlot;

// Left to itself, GCC would keep these on the C stack: Thumb-1 has eight general registers.
register struct sxSlot* top __asm__("r4");
register const unsigned char* pc __asm__("r5");
register const void* const* handlers __asm__("r6");
/** A function's variables lie below this slot, which holds its closures. */
register struct sxSlot* variables __asm__("r8");
register struct sxSlot* bottom __asm__("r9");
register struct sxMachine* the __asm__("r10");

#include "interpreter.h"
#include "opcodes.h"

#define U1 (pc[1])
#define S1 ((txS1)pc[1])
#define U2 (pc[1] | pc[2] << 8)
#define S2 ((txS2)U2)
#define WORD_AT(bytes) ((bytes)[0] | (bytes)[1] << 8 | (bytes)[2] << 16 | (txU4)(bytes)[3] << 24)
#define IS_UNINITIALIZED(slot) (KIND(slot) == (txU1)XS_UNINITIALIZED_KIND)

#define NEXT(bytes) goto* handlers[*(pc += (bytes))]
#define REQUIRE(condition) \
  if (__builtin_expect(!(condition), 0)) goto leave_instruction
#define GROW(count) \
  if (__builtin_expect((top -= (count)) < bottom, 0)) goto overflow
#define PUSH(slot) \
  GROW(1);         \
  pl_init_slot(top, slot)
#define PUSH_KIND(kind) \
  GROW(1);              \
  mxInitSlotKind(top, kind)
/** Before anything that may collect or crash. */
#define SAVE() (the->stack = top, the->code = (txByte*)pc + 1)

#define ON(opcode, label) [XS_CODE_##opcode] = &&label
#define ON_OURS(opcode, label) [PL_CODE_##opcode] = &&label

static __attribute__((noinline, cold)) void throw_uninitialized(const char* format, unsigned cell) {
  fxIDToString(the, pl_cell_names[cell], the->nameBuffer, sizeof the->nameBuffer);
  fxThrowMessage(the, NULL, 0, XS_REFERENCE_ERROR, (txString)format, the->nameBuffer);
}

int pl_interpret(txMachine* machine, int count) {
  static const void* const pl_handlers[PL_CODE_COUNT] = {
      [0 ... PL_CODE_COUNT - 1] = &&leave_instruction,
#define PL_HANDLERS
#include "run-calls.h"
#include "run-objects.h"
#include "run-operators.h"
#include "run-variables.h"
#undef PL_HANDLERS
  };
  // To its callers these are ordinary registers, which it must give back.
  txSlot *volatile r4 = top, *volatile r8 = variables, *volatile r9 = bottom;
  const void *volatile r5 = pc, *volatile r6 = handlers, *volatile r10 = the;
  the = machine;
  handlers = pl_handlers;
  bottom = machine->stackBottom;
  top = machine->stack;
  pc = (const txU1*)machine->code;
  if (count != PL_NO_CALL) goto call;
  variables = mxFrameToEnvironment(machine->frame);
  NEXT(0);

#include "run-calls.h"
#include "run-objects.h"
#include "run-operators.h"
#include "run-variables.h"

overflow:
  top = bottom;
  SAVE();
  fxAbort(the, XS_STACK_OVERFLOW_EXIT);
leave_instruction:
  count = PL_NO_CALL;
leave:
  the->stack = top;
  the->code = (txByte*)pc;
  top = r4, pc = r5, handlers = r6, variables = r8, bottom = r9, the = (txMachine*)r10;
  return count;
}
