// Our changes to XS. What they call is in src/engines/xs/port/; docs/xs-engine.md lists them.
import { atStartOf, inFunction, type Patch } from "./patch.ts";

const atOpcode = (opcode: string, code: string): Patch => ({
  file: "xsRun.c",
  find: `mxCase(XS_CODE_${opcode})`,
  replace: `$& ${code}`,
});

const LEAVING_OUT: readonly Patch[] = [
  { file: "xsAPI.c", find: "fxBuildAtomics(the);", replace: "" },
  { file: "xsAPI.c", find: "fxBuildModule(the);", replace: "pl_finish_builtins(the);" },
  atStartOf(
    "xsProperty.c",
    "fxNextHostFunctionProperty",
    "if (call == pl_absent) return pl_next_absent(the, property, id, flag);",
  ),
  // A program that is not a module has none of these instructions.
  { file: "xsRun.c", find: "fxPrepareTransfer(the);", replace: "pl_absent(the);" },
  { file: "xsRun.c", find: "fxPrepareModule(the, byte);", replace: "pl_absent(the);" },
];

const CRASH_REPORTS: readonly Patch[] = [
  inFunction("xsCode.c", "fxThrowNodeCode", "XS_CODE_THROW", "XS_CODE_RETHROW"),
  atOpcode("RETHROW", "PL_RUN_THROW_STATEMENT"),
  inFunction(
    "xsPromise.c",
    "fxRejectPromise",
    "argument = the->stack;",
    "$& pl_note_rejection(the, argument);",
  ),
  {
    file: "xsError.c",
    find: "mxCallback(fx_Error_prototype_get_stack)",
    replace: "pl_error_stack",
  },
];

const MEMORY: readonly Patch[] = [
  inFunction(
    "xsMemory.c",
    "fxCollect",
    "the->collectFlag &= ~XS_ORGANIC_FLAG;",
    "$& pl_after_collect(the, theFlag & XS_COMPACT_FLAG);",
  ),
  // A function's length is inherited here; see functions.c.
  inFunction(
    "xsFunction.c",
    "fx_Function_prototype_bind",
    "if (mxBehaviorGetOwnProperty(",
    "if (1 || mxBehaviorGetOwnProperty(",
  ),
  // The bytes of a pinned buffer, or of a table in flash, are not the collector's to move.
  ...["fxMarkValue", "fxSweepValue"].map((name) =>
    inFunction(
      "xsMemory.c",
      name,
      "if (theSlot->value.arrayBuffer.address)",
      "if (pl_is_chunk(the, theSlot->value.arrayBuffer.address))",
    ),
  ),
  inFunction(
    "xsDataView.c",
    "fx_ArrayBuffer_prototype_transfer",
    "arrayBuffer->value.arrayBuffer.address = C_NULL;",
    'if (!pl_is_chunk(the, arrayBuffer->value.arrayBuffer.address)) mxTypeError("buffer is pinned"); $&',
  ),
  inFunction("xsMemory.c", "fxMarkInstance", " fxMarkInstance", " pl_mark_now"),
  { file: "xsMemory.c", find: "#ifdef mxNever", replace: '#include "marking.h"\n$&' },
];

const SPEED: readonly Patch[] = [
  { file: "xsRun.c", find: '#include "xsAll.h"', replace: '$&\n#include "interpreter.h"' },
  ...[
    "AT",
    "GET_PROPERTY",
    "GET_PROPERTY_AT",
    "SET_PROPERTY",
    "SET_PROPERTY_AT",
    "UNSIGNED_RIGHT_SHIFT",
  ].map((opcode) => atOpcode(opcode, `PL_RUN_${opcode}`)),
  {
    file: "xsRun.c",
    find: "c_memset(mxStack, 0, index * sizeof(txSlot));",
    replace: "PL_CLEAR_RESERVED_SLOTS",
  },
  atOpcode("FILE", "PL_RUN_GET_GLOBAL"),
  // For the Cortex-M0+, GCC calls memcpy() to copy a slot that it takes to be aligned to 8 bytes.
  {
    file: "xsAll.h",
    find: "\ttxNumber number;",
    replace: "txNumber number __attribute__((packed, aligned(4)));",
  },
  atStartOf("xsGlobal.c", "fxGlobalDeleteProperty", "pl_forget_globals();"),
  // These three would otherwise call fmod().
  atStartOf("xsdtoa.c", "fxNumberToInteger", "\n#ifdef mxRun\nreturn pl_wrap32(theValue);\n#endif"),
  inFunction(
    "xsAPI.c",
    "fxToInteger",
    "case XS_NUMBER_KIND:",
    "$& fxInteger(the, theSlot, pl_wrap32(theSlot->value.number)); break;",
  ),
  inFunction(
    "xsAPI.c",
    "fxToUnsigned",
    "case XS_NUMBER_KIND:",
    "$& fxUnsigned(the, theSlot, result = pl_wrap32(theSlot->value.number)); break;",
  ),
];

export const PATCHES: readonly Patch[] = [
  ...LEAVING_OUT,
  ...CRASH_REPORTS,
  ...MEMORY,
  ...SPEED,
];

