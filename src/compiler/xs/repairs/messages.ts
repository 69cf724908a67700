// Makes errors name the property, function or value, in Node's words.
import { atStartOf, inFunction, type Patch } from "../patch.ts";
import { including, inOpcode } from "./forms.ts";

/** Names the instruction that the function's first `find` makes after the expression `node`. */
const site = (name: string, find: string, node: string): Patch =>
  inFunction("xsCode.c", name, find, `pl_name_site_after(param, self->${node}); $&`);

const SITES: readonly Patch[] = [
  { file: "xsCode.c", find: "\nvoid fxCoderAdd(", replace: '\n#include "site-names.h"$&' },
  site("fxCallNodeCode", "fxCoderAddByte(", "reference"),
  site("fxNewNodeCode", "fxCoderAddByte(", "reference"),
  site("fxSpreadNodeCode", "fxCoderAddByte(", "expression"),
  site("fxForInForOfNodeCode", "fxCoderAddByte(param, 0, self->description->code)", "expression"),
  inFunction(
    "xsCode.c",
    "fxObjectBindingNodeCodeAssign",
    "fxCoderAddByte(param, 0,",
    "if (item && item->description->token == XS_TOKEN_PROPERTY_BINDING) " +
      "pl_name_site(param, ((txPropertyBindingNode*)item)->symbol->string); $&",
  ),
];

const inInterpreter = (find: string, call: string): Patch => ({
  file: "xsRun.c",
  find,
  through: ");",
  everywhere: true,
  replace: `{ mxSaveState; ${call}; }`,
});

const aboutKey = (old: string, message: string): Patch =>
  inInterpreter(
    `mxRunDebugID(XS_TYPE_ERROR, "${old}", (txID)offset`,
    `pl_throw_about_key(the, "${message}", offset, index)`,
  );

// Under a call's arguments are its count, frame, result and target, then the function.
const NOT_CALLABLE =
  'pl_throw_about(the, byte ? "%s is not a constructor" : "%s is not a function", mxStack + offset + 4, mxCode)';
const UNDECLARED = "an object whose class did not declare it";

const reworded = (old: string, message: string): Patch => ({
  file: "xsRun.c",
  find: `"${old}"`,
  everywhere: true,
  replace: `"${message}"`,
});

const privateOfUndefined = (opcode: string, object: string, message: string): Patch =>
  inOpcode(
    opcode,
    `mxToInstance(${object});`,
    `if ((${object})->kind != XS_REFERENCE_KIND && mxIsUndefined(${object})) ` +
      `{ mxSaveState; pl_throw_about_key(the, "${message}", slot->ID, 0); } $&`,
  );

export const MESSAGES: readonly Patch[] = [
  ...SITES,
  ...["xsRun.c", "xsType.c", "xsGlobal.c", "xsAll.c", "xsAPI.c", "xsMemory.c"].map((file) =>
    including(file, "errors.h"),
  ),
  inInterpreter('mxRunDebug(XS_TYPE_ERROR, "no function"', NOT_CALLABLE),
  inInterpreter('mxRunDebug(XS_TYPE_ERROR, "no constructor"', NOT_CALLABLE),
  aboutKey("set %s: not writable", "Cannot assign to read only property '%s' of object"),
  aboutKey("set %s: not extensible", "Cannot add property %s, object is not extensible"),
  aboutKey("set %s: no setter", "Cannot set property %s of object which has only a getter"),
  aboutKey("set %s: const", "Cannot define property %s"),
  aboutKey("delete %s: no permission (strict mode)", "Cannot delete property '%s' of object"),
  reworded(
    "get %s: undefined private property",
    `Cannot read private member %s from ${UNDECLARED}`,
  ),
  reworded("set %s: undefined private property", `Cannot write private member %s to ${UNDECLARED}`),
  reworded("set %s: const", "Assignment to constant variable."),
  ...["get", "set"].flatMap((verb) => [
    reworded(`${verb} %s: not initialized yet`, "Cannot access '%s' before initialization"),
    reworded(`${verb} %s: undefined variable`, "%s is not defined"),
  ]),
  reworded("in: no reference", "Cannot use 'in' operator to search in a primitive"),
  reworded("extends: no constructor", "Class extends a value that is not a constructor or null"),
  reworded("this is not initialized yet", "Must call super constructor before accessing 'this'"),
  privateOfUndefined(
    "GET_PRIVATE_1",
    "mxStack",
    "Cannot read properties of undefined (reading '%s')",
  ),
  privateOfUndefined(
    "SET_PRIVATE_1",
    "mxStack + 1",
    "Cannot set properties of undefined (setting '%s')",
  ),
  {
    file: "xsRun.c",
    find: 'mxTypeError("call: class")',
    everywhere: true,
    replace: `pl_throw_about_key(the, "Class constructor %s cannot be invoked without 'new'", mxFunctionInstanceCode(mxFunction->value.reference)->ID, 0)`,
  },
  inFunction(
    "xsRun.c",
    "fxRunInstanceOf",
    "fxBeginHost(the);",
    `$& if (!mxIsReference(right)) mxTypeError("Right-hand side of 'instanceof' is not an object");`,
  ),
  inFunction(
    "xsType.c",
    "fxToInstance",
    "switch (",
    "if (mxIsUndefined(theSlot) || mxIsNull(theSlot)) pl_throw_no_object(the, theSlot); $&",
  ),
  atStartOf(
    "xsGlobal.c",
    "fxGetIterator",
    "if (mxIsUndefined(iterable) || mxIsNull(iterable)) pl_throw_not_iterable(the, iterable);",
  ),
  inFunction(
    "xsGlobal.c",
    "fxGetIterator",
    "mxCall();",
    "if (!fxIsCallable(the, the->stack)) pl_throw_not_iterable(the, iterable); $&",
  ),
  inFunction(
    "xsAll.c",
    "fxArgToCallback",
    'mxTypeError("callback is no function")',
    'mxPushUndefined(); pl_throw_about(the, "%s is not a function", mxArgc > argi ? mxArgv(argi) : the->stack, NULL)',
  ),
  ...Object.entries({ fxCheckChunk: "offset", fxGrowSlots: "theCount * sizeof(txSlot)" }).map(
    ([name, bytes]) =>
      inFunction(
        "xsMemory.c",
        name,
        "fxAbort(the, XS_NOT_ENOUGH_MEMORY_EXIT)",
        `pl_crash_out_of_memory(${bytes})`,
      ),
  ),
  ...["keys", "values", "entries"].map((name) =>
    inFunction(
      "xsObject.c",
      `fx_Object_${name}`,
      "invalid object",
      "Cannot convert undefined or null to object",
    ),
  ),
  // Every character beyond ASCII was cut from the end of a message.
  {
    ...inFunction(
      "xsAPI.c",
      "fxThrowMessage",
      "length = c_strlen(",
      "pl_end_at_character(message);",
    ),
    through: "= 0;",
  },
];
