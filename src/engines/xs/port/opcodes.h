// Instructions of our own. src/compiler/xs/bytecode.ts reads their names from here.
#ifndef PL_OPCODES_H
#define PL_OPCODES_H

enum {
  PL_CODE_GET_CELL = XS_CODE_COUNT,  // Pushes one of pl_cells.
  PL_CODE_SET_CELL,                  // Assigns to it.
  PL_CODE_INIT_CELL,                 // Gives it its first value.
  PL_CODE_PREPARED_OBJECT,           // Pushes one of pl_objects.
  PL_CODE_FIXED_OBJECT,              // Pushes one of pl_fixed_objects.
  PL_CODE_PARAMETERS,                // Declares so many variables, holding the first arguments.
  PL_CODE_TAKE_LOCAL,                // Pops a variable's first value.
  PL_CODE_SIZE_ARRAY,                // Pops a new array, and gives it so many elements.
  PL_CODE_GET_METHOD,                // Does DUB, and the GET_PROPERTY and CALL that follow if it can.
  PL_CODE_NEXT_ELEMENT,              // In `for of`: pushes an array's next element, or does nothing.
  PL_CODE_COUNT
};

#endif
