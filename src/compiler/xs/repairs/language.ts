// Repairs to the parser, to the code that it makes, and to property names.
import { inFunction, type Patch } from "../patch.ts";
import { including, inOpcode } from "./forms.ts";

const inClass = (find: string, replace: string): Patch =>
  inFunction("xsCode.c", "fxClassNodeCode", find, replace);

const CLASSES: readonly Patch[] = [
  // A class that takes its name from a variable has it already; port/functions.c must hear of it.
  inOpcode(
    "CLASS",
    "mxRestoreState;",
    "fxRenameFunction(the, variable, variable->next->ID, 0, XS_NO_ID, C_NULL); $&",
  ),
  // Static initialisers ran before an instance could be given its fields. The loop swaps the two.
  inClass(
    "if (self->constructorInit)",
    "for (int is_last = 0; is_last < 2; is_last++) { if (is_last && self->constructorInit)",
  ),
  inClass("if (self->instanceInit)", "if (!is_last && self->instanceInit)"),
  inClass("coder->classNode = former;", "} $&"),
  // In a private method, `super` started from the latest instance and not from the class.
  {
    file: "xsCode.c",
    within: "txPrivatePropertyNode\\* property = \\(txPrivatePropertyNode\\*\\)item;",
    find: "fxNodeDispatchCode(property->value, param);",
    replace:
      "$& fxCoderAddIndex(param, 1, XS_CODE_GET_LOCAL_1, item->flags & mxStaticFlag ? constructor : prototype); fxCoderAddByte(param, -1, XS_CODE_SET_HOME);",
  },
  {
    ...inFunction(
      "xsProperty.c",
      "fxDefinePrivateProperty",
      "home->value.home.object = instance;",
      "",
    ),
    everywhere: true,
  },
  // Two calls of super() shared one reference to the fields' initialiser, though one was in an arrow.
  { file: "xsScript.h", find: "} txSuperNode;", replace: "txAccessNode* fields; $&" },
  {
    ...inFunction(
      "xsScope.c",
      "fxSuperNodeBind",
      "fxScopeLookup(",
      "self->fields = fxNewParserChunk(binder->parser, sizeof(txAccessNode)); " +
        "*self->fields = *binder->classNode->instanceInitAccess; fxScopeLookup(binder->scope, self->fields, 0);",
    ),
    through: ";",
  },
  inFunction(
    "xsCode.c",
    "fxSuperNodeCode",
    "coder->classNode->instanceInitAccess->",
    "self->fields->",
  ),
];

const SYNTAX: readonly Patch[] = [
  // A member or a shorthand property could not be called `async`.
  inFunction(
    "xsSyntaxical.c",
    "fxPropertyName",
    "(!parser->crlf2)",
    "$& && parser->token2 != XS_TOKEN_LEFT_PARENTHESIS && parser->token2 != XS_TOKEN_COMMA && " +
      "parser->token2 != XS_TOKEN_RIGHT_BRACE && parser->token2 != XS_TOKEN_ASSIGN && parser->token2 != XS_TOKEN_SEMICOLON",
  ),
  // The build checks each literal with the compiler that the chip will use.
  { file: "xsLexical.c", find: '#include "xsScript.h"', replace: '$&\n#include "regexp.h"' },
  {
    ...inFunction(
      "xsLexical.c",
      "fxGetNextRegExp",
      "if (!fxCompileRegExp(",
      "ReCompiler compiler; const char* error = pl_regexp_measure(&compiler, parser->string, parser->modifier); " +
        'if (error) fxReportParserError(parser, parser->line, "/%.60s/%s: %s", parser->string, parser->modifier, error);',
    ),
    through: ";",
  },
];

// An async generator's result starts as a value that no variable may hold.
const KEEPS_RESULT = "(~self->flags & (mxAsyncFlag | mxGeneratorFlag))";

const CONTROL: readonly Patch[] = [
  // The flag that a getter's object stands for a primitive could be left from another instruction.
  {
    file: "xsRun.c",
    find: "if (primitive)",
    replace:
      "variable = slot->value.reference->next; " +
      "if (primitive && variable && (variable->flag & XS_INTERNAL_FLAG) && variable->kind < XS_REFERENCE_KIND)",
  },
  // A `return` in a setter changed the value of the assignment that called it.
  {
    file: "xsSyntaxical.c",
    within: "\\tflags \\|= mxSetterFlag;",
    find: "mxSuperFlag",
    replace: "$& | (flags & mxSetterFlag)",
  },
  inFunction(
    "xsSyntaxical.c",
    "fxReturnStatement",
    "XS_TOKEN_RETURN, aLine);",
    "$& if (!(parser->flags & mxArrowFlag)) parser->root->flags |= parser->flags & mxSetterFlag;",
  ),
  inFunction(
    "xsCode.c",
    "fxReturnNodeCode",
    "XS_CODE_SET_RESULT",
    "self->flags & mxSetterFlag ? XS_CODE_POP : $&",
  ),
  inFunction("xsCode.c", "fxReturnNodeCode", "else if (", "$&!(self->flags & mxSetterFlag) && "),
  // A `return` inside `finally` that was itself abandoned changed the value being returned.
  ...["if \\(self->finallyBlock\\)", "fxNodeDispatchCode\\(self->finallyBlock"].map((within) => ({
    file: "xsCode.c",
    within,
    find: "coder->programFlag",
    replace: KEEPS_RESULT,
  })),
  // A finished async generator gave back what was passed to next(), and answered a turn late.
  inFunction(
    "xsGenerator.c",
    "fxAsyncGeneratorStep",
    "mxTry(the) {",
    "if (state->value.integer == XS_CODE_END && status != XS_RETURN_STATUS) { " +
      "mxPushUndefined(); mxPushSlot(status ? rejectYieldFunction : resolveYieldFunction); mxCall(); " +
      "mxPushSlot(status ? &the->scratch : &mxUndefined); mxRunCount(1); mxPop(); return; } $&",
  ),
  inFunction(
    "xsGenerator.c",
    "fxAsyncGeneratorStep",
    "mxCatch(the) {",
    "$& if (state->value.integer != XS_CODE_AWAIT) { " +
      "state->value.integer = XS_CODE_END; return fxRejectException(the, rejectYieldFunction); }",
  ),
];

const NAMES: readonly Patch[] = [
  including("xsSymbol.c", "reused-names.h"),
  inFunction(
    "xsSymbol.c",
    "fxNewName",
    "id = the->keyIndex;",
    "if ((id = pl_reuse_name(the, theSlot, sum))) return id; $&",
  ),
  inFunction("xsSymbol.c", "fxNewName", "XS_DONT_ENUM_FLAG", "$& | PL_REUSABLE_NAME"),
  ...["fxNewNameC", "fxNewNameX"].map((name) =>
    inFunction(
      "xsSymbol.c",
      name,
      "return mxGetKeySlotID(result);",
      "{ if (result->flag & PL_REUSABLE_NAME) result->flag &= ~PL_REUSABLE_NAME; $& }",
    ),
  ),
];

export const LANGUAGE: readonly Patch[] = [...CLASSES, ...SYNTAX, ...CONTROL, ...NAMES];
