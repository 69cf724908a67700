// Repairs to the built-ins other than numbers.
import { atStartOf, inFunction, type Patch } from "../patch.ts";
import { including, replaced } from "./forms.ts";

// XS's matcher forgot loop counts on backtracking, took running out of memory for no match, and
// compiled by a recursion as deep as the pattern is long.
const REGEXP: readonly Patch[] = [
  {
    file: "xsre.c",
    find: "typedef struct sxPatternParser",
    replace: '#include "case-folding.h"\n$&',
  },
  including("xsRegExp.c", "regexp.h"),
  {
    ...inFunction(
      "xsRegExp.c",
      "fxInitializeRegExp",
      "if (!fxCompileRegExp(",
      "pl_regexp_initialize(the, regexp, mxArgv(0), mxArgv(1));",
    ),
    through: ";",
  },
  inFunction("xsRegExp.c", "fx_RegExp_prototype_exec", "regexp->value.regexp.data == C_NULL", "0"),
  {
    ...inFunction(
      "xsRegExp.c",
      "fx_RegExp_prototype_exec",
      "fxMatchRegExp(",
      "pl_regexp_match(the, regexp, argument, offset)",
    ),
    through: ")",
  },
  // The end of a group's indices was counted from the wrong byte after a character beyond ASCII.
  {
    ...inFunction(
      "xsRegExp.c",
      "fx_RegExp_prototype_exec",
      "end = start + ",
      "end = fxUTF8ToUnicodeOffset(argument->value.string, end);",
    ),
    through: ";",
  },
  // A slash that was escaped already was escaped again.
  inFunction(
    "xsRegExp.c",
    "fx_RegExp_prototype_get_source",
    "s = (txU1*)pattern;",
    "return pl_regexp_source(the, slot);",
  ),
];

const DATE: readonly Patch[] = [
  replaced("xsDate.c", "fx_Date_parse"),
  // Local time is UTC. A year or a month beyond an int wrapped around.
  atStartOf("xsDate.c", "fxDateSplit", "utc = 1;"),
  atStartOf(
    "xsDate.c",
    "fxDateMerge",
    "utc = 1; if (fabs(dt->year) > 1e6 || fabs(dt->month) > 1e7) return C_NAN;",
  ),
  inFunction("xsDate.c", "fxDateFullYear", "c_isfinite(result)", "fabs(result) < 100"),
  inFunction("xsDate.c", "fx_Date_prototype_setTime", "c_trunc(number)", "fxDateClip(number)"),
  atStartOf(
    "xsDate.c",
    "fxDatePrintTimezone",
    'return strchr(strcpy(p, "GMT+0000 (Coordinated Universal Time)"), 0);',
  ),
  // ISO years outside 0 to 9999 have a sign and six digits; in other forms they have no plus.
  {
    ...inFunction(
      "xsDate.c",
      "fx_Date_prototype_toISOString",
      "p = fxDatePrintYear(",
      "int year = abs(dt.year); if (dt.year < 0 || year > 9999) " +
        "*p++ = dt.year < 0 ? '-' : '+', p = fxDatePrint2Digits(p, year / 10000); " +
        "p = fxDatePrint4Digits(p, year % 10000);",
    ),
    through: ";",
  },
  atStartOf(
    "xsDate.c",
    "fxDatePrintYear",
    "if (value < 0) *p++ = '-'; value = abs(value); " +
      'return value > 9999 ? p + pl_format(p, 8, "%d", value) : fxDatePrint4Digits(p, value);',
  ),
];

const DATE_FORMS = { Date: "toDateString", "": "toString", Time: "toTimeString" };

// These were other names of toString and of comparing code units.
const LOCALE: readonly Patch[] = [
  {
    file: "xsAll.h",
    find: "mxExport void fx_Date(",
    replace: `${[
      "BigInt_prototype_toLocale",
      ...Object.keys(DATE_FORMS).map((form) => `Date_prototype_toLocale${form}`),
    ]
      .map((name) => `mxExport void fx_${name}String(txMachine* the);\n`)
      .join("")}$&`,
  },
  ...Object.entries(DATE_FORMS).map(([form, plain]) => ({
    file: "xsDate.c",
    find: `${plain}), 0, mxID(_toLocale`,
    replace: `toLocale${form}String), 0, mxID(_toLocale`,
  })),
  {
    file: "xsBigInt.c",
    find: "toString), 0, mxID(_toLocale",
    replace: "toLocaleString), 0, mxID(_toLocale",
  },
  replaced("xsNumber.c", "fx_Number_prototype_toLocaleString"),
  atStartOf(
    "xsString.c",
    "fx_String_prototype_localeCompare",
    "int pl_collate(txString, txString);",
  ),
  inFunction("xsString.c", "fx_String_prototype_localeCompare", "fxUTF8Compare", "pl_collate"),
];

const TYPED_ARRAYS: readonly Patch[] = [
  // Sorting a subarray sorted the start of its buffer.
  {
    file: "xsDataView.c",
    find: "c_qsort(data->value.arrayBuffer.address",
    replace: "$& + view->value.dataView.offset",
  },
  // set() converted each element even between arrays of one type, which changed a NaN's bits.
  inFunction(
    "xsDataView.c",
    "fx_TypedArray_prototype_set",
    "dispatch == sourceDispatch",
    "dispatch->value.typedArray.dispatch == sourceDispatch->value.typedArray.dispatch && data->value.arrayBuffer.address",
  ),
  // On chips that need alignment, these read only 32 of their 64 bits.
  ...["fxBigInt64Getter", "fxBigUint64Getter"].map((getter) =>
    inFunction(
      "xsDataView.c",
      getter,
      "value = c_read32(data->value.arrayBuffer.address + offset)",
      "c_memcpy(&value, data->value.arrayBuffer.address + offset, sizeof value)",
    ),
  ),
];

const inComparing = (find: string, replace: string): Patch =>
  inFunction("xsArray.c", "fxCompareArrayItem", find, replace);

const ARRAYS: readonly Patch[] = [
  // Node only ever asks whether a later element is less than an earlier one. Asking the same keeps
  // the order of ties for a comparison that never gives 0, such as `a < b ? -1 : 1`.
  inComparing("if (function) {", "$& if (ai == bi) return 0; if (ai < bi) a = b, b = address + i;"),
  inComparing("mxPop();", "$& return (result < 0) == (ai > bi) ? -1 : 1;"),
  // fill() wrote to a frozen array, and thawed it.
  inFunction(
    "xsArray.c",
    "fx_Array_prototype_fill",
    "if (array && ",
    "$&!(instance->flag & XS_DONT_PATCH_FLAG) && ",
  ),
  // The collector took the spare room of an array with holes for elements, and so corrupted memory.
  inFunction(
    "xsMemory.c",
    "fxSweep",
    "temporary += aSize;",
    "$& if (current + aSize < next) c_memset(current + aSize, 0, next - current - aSize);",
  ),
  // Every element of Array.from({ length }) and of Array.of() had the key 0.
  atStartOf("xsArray.c", "fxCreateArray", "void fxIndexArray(txMachine*, txSlot*);"),
  inFunction(
    "xsArray.c",
    "fxCreateArray",
    "length, XS_CHUNK)",
    "$&, fxIndexArray(the, mxResult->value.reference->next)",
  ),
  // Array.from refused an undefined mapper, and a length that is negative or has a fraction.
  inFunction(
    "xsArray.c",
    "fx_Array_from",
    "(mxArgc > 1)",
    "(mxArgc > 1 && !mxIsUndefined(mxArgv(1)))",
  ),
  inFunction(
    "xsArray.c",
    "fx_Array_from",
    "length = fxCheckArrayLength(the, the->stack)",
    "fxToLength(the, the->stack), $&",
  ),
];

// A position wrapped at 32 bits, so that substr(0, Infinity) was empty.
const POSITIONS: readonly Patch[] = [
  including("xsString.c", "numbers.h"),
  including("xsDataView.c", "numbers.h"),
  ...[
    ["xsString.c", "fx_String_prototype_charAt"],
    ["xsString.c", "fx_String_prototype_charCodeAt"],
    ["xsString.c", "fx_String_prototype_substr"],
    ["xsDataView.c", "fx_TypedArray_prototype_at"],
  ].map(([file, name]) => inFunction(file, name, "fxToInteger(", "pl_to_position(")),
  inFunction("xsString.c", "fx_String_prototype_codePointAt", "fxToNumber(", "pl_to_position("),
];

const inCollections = (name: string, find: string, through: string, replace: string): Patch => ({
  ...inFunction("xsMapSet.c", name, find, replace),
  through,
});
const ITERATED = "iterable->value.reference->next->next, list->value.list.first";

// A loop that deleted the last entry, or cleared them all, missed those that it then added.
const COLLECTIONS: readonly Patch[] = [
  including("xsMapSet.c", "entries.h"),
  inCollections("fxDeleteEntry", "fxPurgeEntries(", ";", "pl_unlink_deleted(list, paired, 0);"),
  inCollections("fxClearEntries", "fxPurgeEntries(", ";", "pl_unlink_deleted(list, paired, 1);"),
  inCollections(
    "fx_MapIterator_prototype_next",
    "if (key)",
    "if (key) {",
    `if ((key = pl_next_entry(${ITERATED}, 1))) {`,
  ),
  inCollections(
    "fx_SetIterator_prototype_next",
    "if (value)",
    "if (value) {",
    `if ((value = pl_next_entry(${ITERATED}, 0))) {`,
  ),
  inCollections(
    "fx_Map_prototype_forEach",
    "first = value->next",
    ";",
    "first = pl_next_entry(list, key, 1);",
  ),
  inCollections(
    "fx_Set_prototype_forEach",
    "first = value->next",
    ";",
    "first = pl_next_entry(list, value, 0);",
  ),
];

const ITERATORS: readonly Patch[] = [
  ...["Array", "MapSet", "RegExp", "String"].map((name) =>
    including(`xs${name}.c`, "iterator-results.h"),
  ),
  ...[
    ["xsArray.c", "fx_ArrayIterator_prototype_next"],
    ["xsMapSet.c", "fx_MapIterator_prototype_next"],
    ["xsMapSet.c", "fx_SetIterator_prototype_next"],
    ["xsRegExp.c", "fx_RegExp_prototype_matchAll_next"],
    ["xsString.c", "fx_String_prototype_iterator_next"],
  ].map(([file, name]) => inFunction(file, name, "\n}", "\npl_unshare_result(the);$&")),
];

// Assigning to an error's stack, as many packages do, threw.
const ERRORS: readonly Patch[] = [
  including("xsError.c", "errors.h"),
  { file: "xsError.c", find: "get_stack), C_NULL", replace: "get_stack), pl_set_error_stack" },
];

const TEXT: readonly Patch[] = [
  // trimEnd() kept the first character of a string that was all white space.
  inFunction(
    "xsString.c",
    "fx_String_prototype_trimAux",
    "txString end = current;",
    "$& current = fxSkipSpaces(current);",
  ),
  // escape() gave its argument back if just one character grew by two.
  inFunction("xsGlobal.c", "fx_escape", "if (length == (src", "if (length + 1 == (src"),
  // Overlong forms, surrogates and values past U+10FFFF were decoded.
  inFunction(
    "xsGlobal.c",
    "fxDecodeURI",
    "d &= sequence->lmask;",
    '$& if (d < sequence->lval || d > 0x10ffff || d >> 11 == 0x1b) mxURIError("URI malformed");',
  ),
  // A constant string was handed to the collector as one of its own.
  inFunction("xsString.c", "fx_String_prototype_normalize", "XS_STRING_KIND", "mxThis->kind"),
];

export const LIBRARY: readonly Patch[] = [
  ...REGEXP,
  // XS's JSON overflowed the stack at a depth of 12, and gave empty containers a blank line.
  replaced("xsJSON.c", "fx_JSON_parse"),
  replaced("xsJSON.c", "fx_JSON_stringify"),
  ...DATE,
  ...LOCALE,
  ...TYPED_ARRAYS,
  ...ARRAYS,
  ...POSITIONS,
  ...COLLECTIONS,
  ...ITERATORS,
  ...ERRORS,
  ...TEXT,
];
