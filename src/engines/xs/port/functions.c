// A function's `name` and `length`, as getters that all inherit. As properties of their own they
// would take two of every function's five slots.
#include "program.h"

/** An interpreted function has its length in its code; others get it in their profiling ID. */
txSlot* pl_set_function_length(txMachine* the, txSlot* function, txNumber length) {
  if (mxFunctionInstanceCode(function)->kind == XS_CALLBACK_KIND) {
    mxFunctionInstanceHome(function)->ID = pl_wrap32(length);
  }
  return NULL;
}

/** The engine has already put the name's ID in the function's code slot. */
txSlot* pl_set_function_name(txMachine* the, txSlot* function, txID id, txIndex index, txID former,
                             txString prefix) {
  // A base class with a static `name` would hide the getter.
  txSlot* base = function->value.instance.prototype;
  if (!id || !(function->next->flag & XS_DERIVED_FLAG) || !mxIsFunction(base)) return NULL;
  txSlot* inherited = mxBehaviorGetProperty(the, function, mxID(_name), 0, XS_ANY);
  if (inherited == mxBehaviorGetProperty(the, mxFunctionPrototype.value.reference, mxID(_name), 0, XS_OWN) ||
      mxBehaviorGetProperty(the, function, mxID(_name), 0, XS_OWN)) {
    return NULL;
  }
  txSlot* name = mxBehaviorSetProperty(the, function, mxID(_name), 0, XS_OWN);
  name->flag = XS_DONT_ENUM_FLAG | XS_DONT_SET_FLAG;
  fxKeyAt(the, id, 0, name);
  return NULL;
}

/** The function that `this` is, stands for or inherits from. */
static txSlot* this_function(txMachine* the) {
  txSlot* instance = mxIsReference(mxThis) ? mxThis->value.reference : NULL;
  while (instance && !mxIsFunction(instance)) {
    instance = mxIsProxy(instance) ? instance->next->value.proxy.target
                                   : instance->value.instance.prototype;
  }
  return instance ? instance : mxFunctionPrototype.value.reference;
}

void pl_function_length(txMachine* the) {
  txSlot* function = this_function(the);
  txSlot* code = mxFunctionInstanceCode(function);
  bool interpreted = code->kind == XS_CODE_X_KIND;
  fxInteger(the, mxResult,
            interpreted ? (txU1)code->value.code.address[1] : mxFunctionInstanceHome(function)->ID);
}

void pl_function_name(txMachine* the) {
  txID id = mxFunctionInstanceCode(this_function(the))->ID;
  if (fxIsKeyName(the, id)) {
    fxKeyAt(the, id, 0, mxResult);
  } else {
    fxStringX(the, mxResult, "");
  }
}

void pl_add_function_getters(txMachine* the) {
  mxPush(mxFunctionPrototype);
  txSlot* last = fxLastProperty(the, mxFunctionPrototype.value.reference);
  last = fxNextHostAccessorProperty(the, last, pl_function_length, NULL, mxID(_length), XS_DONT_ENUM_FLAG);
  fxNextHostAccessorProperty(the, last, pl_function_name, NULL, mxID(_name), XS_DONT_ENUM_FLAG);
  mxPop();
}
