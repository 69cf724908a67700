// Repairs to faults in XS itself.
import { inFunction, type Patch } from "../patch.ts";

export const REPAIRS: readonly Patch[] = [
  // Casting a double that an int cannot hold is undefined in C.
  inFunction("xsLexical.c", "fxGetNextNumber", "(txInteger)", "theNumber > INT32_MAX ? 0 : $&"),
  // On Arm uint32_t is not `unsigned`, and from GCC 14 on it is an error to mix their pointers.
  {
    file: "xsBigInt.c",
    find: "__builtin_uadd_overflow(",
    everywhere: true,
    replace: "__builtin_add_overflow(",
  },
  // Decrementing the least 32-bit integer wrapped around.
  {
    file: "xsRun.c",
    within: "mxCase\\(XS_CODE_DECREMENT\\)",
    find: "!= -2147483647",
    replace: "!= INT32_MIN",
  },
  // Sorting a subarray sorted the start of its buffer.
  {
    file: "xsDataView.c",
    find: "c_qsort(data->value.arrayBuffer.address",
    replace: "$& + view->value.dataView.offset",
  },
  // toPrecision added too few zeros: 1.50 for four digits of 1.5.
  { file: "xsdtoa.c", find: "thePrecision - count - decpt + 1", replace: "thePrecision - decpt" },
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
