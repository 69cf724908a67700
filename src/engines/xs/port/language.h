// XS options that change what a program means. The bytecode compiler and the chip must agree.
#ifndef PL_LANGUAGE_H
#define PL_LANGUAGE_H

// Without this, 0 * -1 and -1 % 1 give 0.
#define mxMinusZero 1

#endif
