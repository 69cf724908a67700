// XS options that change what a program means. The bytecode compiler and the chip must agree.
#ifndef PL_LANGUAGE_H
#define PL_LANGUAGE_H

// Without this, 0 * -1 and -1 % 1 give 0.
#define mxMinusZero 1

// Stores a character above U+FFFF as two surrogates, so that lengths and indexes are JavaScript's.
#define mxCESU8 1

#endif
