// A built-in iterator of XS has one result object, which each next() changes. That is kept for
// loops, spreading and destructuring, which never show it; any other caller gets a copy.
#ifndef PL_ITERATOR_RESULTS_H
#define PL_ITERATOR_RESULTS_H

#include "xsAll.h"

void pl_copy_result(txMachine* the);

static inline __attribute__((always_inline)) void pl_unshare_result(txMachine* the) {
  // What the caller does next. yield* starts alike, but passes an argument.
  const txU1* code = (const txU1*)the->frame->value.frame.code;
  bool is_hidden = code && mxArgc == 0 &&
                   (code[0] == XS_CODE_CHECK_INSTANCE ||
                    (code[0] == XS_CODE_DUB && code[1] == XS_CODE_GET_PROPERTY && c_read16(code + 2) == _done));
  if (!is_hidden) pl_copy_result(the);
}

#endif
