// Property names that a program makes as it runs are reused once nothing has them.
#ifndef PL_REUSED_NAMES_H
#define PL_REUSED_NAMES_H

#include "xsAll.h"

/** On a key's slot. A name that C has asked for loses it, since C may keep the ID anywhere. */
#define PL_REUSABLE_NAME XS_DONT_SET_FLAG

/** Gives `text`, whose hash is `sum`, the ID of an unused name; or gives XS_NO_ID. */
txID pl_reuse_name(txMachine* the, txSlot* text, txU4 sum);

#endif
