// Regular expressions: ES2022's, with Annex B's leniency and without \p{...}.
#ifndef PL_REGEXP_H
#define PL_REGEXP_H

#include "xsAll.h"

/** A program's first words. The engine's exec() reads the first two and the names. */
enum { RE_FLAGS, RE_GROUP_COUNT, RE_NAMES };
#define RE_REGISTER_COUNT(code) ((code)[RE_NAMES + (code)[RE_GROUP_COUNT]])
#define RE_FIRST_INSTRUCTION(code) (RE_NAMES + (code)[RE_GROUP_COUNT] + 1)

/**
 * An instruction is a word: one of these, and an argument above its low byte. Registers hold each
 * group's two offsets, then two for each loop or assertion. Lengths count words from the instruction.
 */
enum {
  RE_CHARACTER,  // A code point.
  RE_CLASS,      // Length; then pairs of first and last, or of 0 less an escape's letter and 0.
  RE_NOT_CLASS,  // The same.
  RE_MATCH,
  RE_LINE_START,
  RE_LINE_END,
  RE_BOUNDARY,   // Whether there must be one.
  RE_REFERENCE,  // A group.
  RE_SAVE,       // A register.
  RE_EITHER,     // Length to the next alternative.
  RE_JUMP,       // Length.
  RE_RUN,        // Length; then min, max, and one character or class to repeat greedily.
  RE_ENTER,      // These three start a loop. The first has a register, the second is followed
  RE_LOOP,       // by the rest of ReLoop, and the third starts each pass.
  RE_PASS,
  RE_REPEAT,    // Length back to the RE_ENTER.
  RE_LOOK,      // A register; then for a negative assertion its length, else 0.
  RE_LOOK_END,  // Length back to the RE_LOOK.
  RE_BACKWARD = 0x80,
};

typedef struct {
  txInteger enter, loop, min, max, is_greedy, length, first_register, end_register, pass;
} ReLoop;

#define RE_WORDS(type) ((int)(sizeof(type) / sizeof(txInteger)))
#define RE_UNLIMITED INT32_MAX

typedef struct {
  const char *pattern, *at;
  /** NULL while only measuring. */
  txInteger* code;
  int flags, size, group_count, groups_seen, register_count, depth;
  const char* error;
} ReCompiler;

/** Checks a pattern and finds its program's size. Gives what is wrong, or NULL. */
const char* pl_regexp_measure(ReCompiler* c, const char* pattern, const char* flags);
/** Writes the program. A named group's place among the names gets its offset in the pattern. */
void pl_regexp_write(ReCompiler* c, const char* pattern, txInteger* code);

// The pattern's smaller parts, in regexp-syntax.c. Each stops the parse by setting `error`.
int pl_regexp_fail(ReCompiler* c, const char* error);
bool pl_regexp_skip(ReCompiler* c, const char* text);
int pl_regexp_character(ReCompiler* c);
/** -1 if no digit is next. */
int pl_regexp_number(ReCompiler* c);
/** After a backslash: a character, or 0 less the letter of a class such as \d. */
int pl_regexp_escape(ReCompiler* c, bool in_class);
/** The next character of a group's name; 0 at its end, or -1 if it is bad. */
int pl_regexp_name_character(const char** at);
void pl_regexp_skip_name(ReCompiler* c);
/** The first group with `name`, or 0. Without a name, counts the groups and notes if any has one. */
int pl_regexp_find_group(ReCompiler* c, const char* name);

/** Reads a UTF-16 unit, or with `unicode` a pair of surrogates. */
static inline int pl_regexp_decode(const char** at, bool unicode) {
  txInteger character = *(const uint8_t*)*at;
  *at = character < 0x80 ? *at + 1 : (unicode ? fxCESU8Decode : fxUTF8Decode)((txString)*at, &character);
  return character;
}

// In case-folding.h.
int pl_canonical_case(int character, bool unicode);
/** Whether a character from `first` to `last` has the canonical case `canonical`. */
bool pl_range_has_case(int first, int last, int canonical, bool unicode);

void pl_regexp_initialize(txMachine* the, txSlot* regexp, txSlot* pattern, txSlot* flags);
/** Leaves the groups' byte offsets in the expression's data. May collect garbage. */
bool pl_regexp_match(txMachine* the, txSlot* regexp, txSlot* subject, int offset);
void pl_regexp_source(txMachine* the, txSlot* pattern);

#endif
