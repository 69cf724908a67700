// Stand-ins for built-ins that were left out, and a way to add globals.
#include "program.h"

void pl_absent(txMachine* the) {
  mxTypeError("this built-in is not in the image, because the program never spells its name");
}

void pl_no_parser(txMachine* the) {
  mxEvalError("code cannot be made from text: the image has no parser");
}

void pl_define_global(txMachine* the, const char* name, txCallback callback, int argument_count) {
  txID id = fxNewNameX(the, (txString)name);
  fxNewHostFunction(the, callback, argument_count, id, XS_NO_ID);
  mxPush(mxGlobal);
  mxSetID(id);
  mxPop();
}
