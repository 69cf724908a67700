// Our changes to XS. What they call is in src/engines/xs/port/; docs/xs-engine.md lists them.
import { atStartOf, inFunction, type Patch } from "./patch.ts";
import { inOpcode } from "./repairs/forms.ts";

const atOpcode = (opcode: string, code: string): Patch => ({
  file: "xsRun.c",
  find: `mxCase(XS_CODE_${opcode})`,
  replace: `$& ${code}`,
});

/** No script holds these, or port/interpreter.c takes every case of them. */
const NEVER_SLOW = [
  "RUN_TAIL RUN_TAIL_1 RUN_TAIL_2 RUN_TAIL_4 CODE_1 CODE_2 CODE_4 STRING_1 STRING_2 STRING_4",
  "BEGIN_SLOPPY ARGUMENTS_SLOPPY IMPORT IMPORT_META TRANSFER MODULE HOST WITH WITHOUT LINE PROFILE",
  "EVAL EVAL_TAIL EVAL_ENVIRONMENT EVAL_PRIVATE EVAL_REFERENCE FUNCTION_ENVIRONMENT DEBUGGER",
  "CALL NEW END END_ARROW SET_RESULT THIS ARGUMENT POP DUB DUB_AT SWAP UNDEFINED NULL FALSE TRUE",
  "INTEGER_1 INTEGER_2 INTEGER_4 NUMBER NEW_LOCAL NEW_TEMPORARY NEW_CLOSURE RETRIEVE_1 RETRIEVE_2",
  "RETRIEVE_TARGET RETRIEVE_THIS OBJECT ARRAY FUNCTION ENVIRONMENT NOT BRANCH_1 BRANCH_2",
  "TYPEOF VOID UNCATCH",
].flatMap((line) => line.split(" "));

/** port/interpreter.c takes these whenever both operands are numbers. */
const NEVER_SLOW_FOR_NUMBERS = [
  "BIT_AND BIT_OR BIT_XOR LEFT_SHIFT SIGNED_RIGHT_SHIFT ADD SUBTRACT MULTIPLY DIVIDE",
  "LESS LESS_EQUAL MORE MORE_EQUAL",
].flatMap((line) => line.split(" "));

const LEAVING_OUT: readonly Patch[] = [
  ...NEVER_SLOW_FOR_NUMBERS.flatMap((opcode) =>
    ["INTEGER", "NUMBER"].map((kind) => inOpcode(opcode, `slot->kind == XS_${kind}_KIND`, "0")),
  ),
  { file: "xsAPI.c", find: "fxBuildAtomics(the);", replace: "" },
  { file: "xsAPI.c", find: "fxBuildModule(the);", replace: "pl_add_function_getters(the);" },
  ...NEVER_SLOW.map((opcode) => ({
    file: "xsRun.c",
    find: `&&XS_CODE_${opcode},`,
    replace: "&&XS_NO_CODE,",
  })),
  {
    file: "xsAll.h",
    find: "#define mxGlobal ",
    replace: '#ifdef mxRun\n#include "stack.h"\n#endif\n$&',
  },
];

/** The engine takes a marked object to be read-only. Ours are copied when they are written to. */
const PREPARED_OBJECTS: readonly Patch[] = [
  atStartOf("xsType.c", "fxOrdinaryDefineOwnProperty", "pl_thaw(the, instance);"),
  atStartOf("xsType.c", "fxOrdinarySetProperty", "pl_thaw_to_set(the, instance, id);"),
  inFunction(
    "xsType.c",
    "fxOrdinarySetProperty",
    "*address = result = fxNewSlot(the);",
    "result = fxNewSlot(the); if (instance == mxGlobal.value.reference) address = pl_link_to_flash(the, instance); " +
      "result->next = *address; *address = result;",
  ),
  inFunction(
    "xsType.c",
    "fxOrdinarySetProperty",
    "if (instance->flag & XS_DONT_PATCH_FLAG)\n\t\treturn C_NULL;\n\tif (id)",
    "pl_reshape(instance); $&",
  ),
  atStartOf(
    "xsType.c",
    "fxOrdinaryDeleteProperty",
    "pl_thaw(the, instance); pl_reshape(instance); if (instance == mxGlobal.value.reference) pl_forget_globals();",
  ),
  atStartOf("xsType.c", "fxOrdinarySetPrototype", "pl_reshape(instance);"),
  atStartOf("xsProperty.c", "fxDefinePrivateProperty", "pl_thaw_for_secrets(the, instance);"),
  atStartOf("xsArray.c", "fxArrayDefineOwnProperty", "pl_thaw(the, instance);"),
  inFunction(
    "xsArray.c",
    "fxCheckArray",
    "if (instance->ID) {",
    "if (instance->flag & XS_MARK_FLAG) return C_NULL; if (0) {",
  ),
  inFunction(
    "xsArray.c",
    "fxArrayLengthSetter",
    "if (instance->ID) {",
    "pl_thaw(the, instance); array = instance->next; if (0) {",
  ),
  {
    file: "xsMapSet.c",
    find: "if (mutable && (slot->value.reference->flag & XS_MARK_FLAG))",
    everywhere: true,
    replace: "if (mutable) pl_thaw_for_secrets(the, slot->value.reference); if (0)",
  },
  { file: "xsJSON.c", find: "if (anInstance->flag & XS_MARK_FLAG)", replace: "if (0)" },
  // No object has an alias.
  ...["xsType.c", "xsProperty.c", "xsArray.c"].map((file) => ({
    file,
    find: "if (instance->ID)",
    everywhere: true,
    replace: "if (0)",
  })),
  {
    file: "xsSymbol.c",
    find: "the->keyArrayHost[theID]",
    everywhere: true,
    replace: "pl_built_key(theID)",
  },
  { file: "xsSymbol.c", find: "the->keyArrayHost[id]", replace: "pl_built_key(id)" },
  ...Object.entries({
    fxFindName: "theString",
    fxNewNameC: "theString",
    fxNewNameX: "theString",
    fxNewName: "theSlot->value.string",
  }).map(([name, text]) =>
    atStartOf("xsSymbol.c", name, `txID built = pl_built_name(${text}); if (built) return built;`),
  ),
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
  ...["fxCollect", "fxMarkInstance"].map((name) =>
    inFunction("xsMemory.c", name, ` ${name}(`, ` unused_${name}(`),
  ),
  { file: "xsMemory.c", find: "\nvoid fxShare(", replace: '\n#include "collector.h"$&' },
  inFunction("xsMemory.c", "fxNewSlot", "if (once) {", "pl_replenish_slots(the); goto again; $&"),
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
];

const SPEED: readonly Patch[] = [
  { file: "xsRun.c", find: "#define mxPushKind(", replace: '#include "slow-path.h"\n$&' },
  { file: "xsRun.c", find: "mxCase(XS_NO_CODE)", replace: "$& PL_RUN_FAST_PATH" },
  {
    file: "xsRun.c",
    find: "offset = count;",
    through: "goto XS_CODE_RUN_ALL;",
    replace: "goto PL_CONTINUE;",
  },
  { file: "xsAPI.c", find: "fxRunID(the, C_NULL, count)", replace: "pl_call(the, count)" },
  atOpcode("FILE", "PL_RUN_GET_GLOBAL"),
  inFunction(
    "xsType.c",
    "fxOrdinaryGetProperty",
    "if (prototype) {",
    "$& if (id && (result = (txSlot*)pl_inherited(prototype, id))) return result == &pl_undefined ? C_NULL : result;",
  ),
  atStartOf(
    "xsArray.c",
    "fxCallThisItem",
    "if (pl_call_with_element(the, function, index, item)) return 1;",
  ),
  atStartOf(
    "xsArray.c",
    "fxReduceThisItem",
    "if (pl_reduce_element(the, function, index)) return;",
  ),
  atStartOf("xsArray.c", "fx_Array_prototype_push", "if (pl_push_element(the)) return;"),
  atStartOf(
    "xsArray.c",
    "fxCreateArraySpecies",
    "txSlot* plain = pl_new_plain_species(the, length); if (plain) return plain;",
  ),
  atStartOf("xsNumber.c", "fx_Number_prototype_toFixed", "if (pl_to_fixed(the)) return;"),
  inFunction(
    "xsAPI.c",
    "fxToString",
    "fxIntegerToString(the->dtoa, theSlot->value.integer, aBuffer, sizeof(aBuffer))",
    "pl_integer_text(theSlot->value.integer, aBuffer)",
  ),
  inFunction(
    "xsAPI.c",
    "fxToString",
    "fxNumberToString(",
    "pl_shortest_decimal(theSlot->value.number, aBuffer) ? aBuffer : $&",
  ),
  {
    file: "xsString.c",
    find: '#include "xsAll.h"',
    replace: `$&
      #define fxUnicodeLength pl_text_length
      #define fxUnicodeToUTF8Offset pl_text_offset
      #define fxUTF8ToUnicodeOffset pl_text_index`,
  },
  inFunction(
    "xsString.c",
    "fx_String_prototype_indexOf",
    "mxStringLength(aString)",
    "pl_text_bytes(aString)",
  ),
  // For the Cortex-M0+, GCC calls memcpy() to copy a slot that it takes to be aligned to 8 bytes.
  {
    file: "xsAll.h",
    find: "\ttxNumber number;",
    replace: "txNumber number __attribute__((packed, aligned(4)));",
  },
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
  ...PREPARED_OBJECTS,
  ...CRASH_REPORTS,
  ...MEMORY,
  ...SPEED,
];
