// The locale methods, as Node has them for American English and no options.
#include "numbers.h"

/** Puts commas between the thousands of the number in the result. */
static void group_digits(txMachine* the) {
  int sign = *mxResult->value.string == '-', length = strlen(mxResult->value.string);
  int left = strspn(mxResult->value.string + sign, "0123456789");
  char* out = fxNewChunk(the, length + left / 3 + 1);
  const char* in = mxResult->value.string;
  mxResult->value.string = out;
  mxResult->kind = XS_STRING_KIND;
  for (left += sign; (*out++ = *in++);) {
    if (--left > 0 && left % 3 == 0 && in[-1] != '-') *out++ = ',';
  }
}

void fx_Number_prototype_toLocaleString(txMachine* the) {
  fx_Number_prototype_valueOf(the);
  double value = fxToNumber(the, mxResult);
  if (!isfinite(value)) {
    fxStringX(the, mxResult, isnan(value) ? "NaN" : value < 0 ? "-\u221e" : "\u221e");
    return;
  }
  Decimal decimal;
  pl_fewest_digits(fabs(value), &decimal);
  pl_round_decimal(&decimal, decimal.point + 3);
  while (decimal.count && decimal.digits[decimal.count - 1] == '0') decimal.count--;
  char text[DBL_MAX_10_EXP + 3] = "-";
  pl_put_fixed(text + !!signbit(value), &decimal, decimal.count ? decimal.count - decimal.point : 0);
  fxCopyStringC(the, mxResult, text);
  group_digits(the);
}

void fx_BigInt_prototype_toLocaleString(txMachine* the) {
  fx_BigInt_prototype_valueOf(the);
  fxToString(the, mxResult);
  group_digits(the);
}

static int date_part(txMachine* the, txCallback getter) {
  getter(the);
  return fxToInteger(the, mxResult);
}

static void date_text(txMachine* the, bool with_day, bool with_time) {
  fx_Date_prototype_valueOf(the);
  if (isnan(mxResult->value.number)) return fxStringX(the, mxResult, "Invalid Date");
  char text[32], *out = text;
  if (with_day) {
    int year = date_part(the, fx_Date_prototype_getFullYear);
    out += pl_format(out, 16, "%d/%d/%d%s", date_part(the, fx_Date_prototype_getMonth) + 1,
                     date_part(the, fx_Date_prototype_getDate), year > 0 ? year : 1 - year,
                     with_time ? ", " : "");
  }
  if (with_time) {
    int hours = date_part(the, fx_Date_prototype_getHours);
    int minutes = date_part(the, fx_Date_prototype_getMinutes);
    int seconds = date_part(the, fx_Date_prototype_getSeconds);
    pl_format(out, 16, "%d:%d%d:%d%d %cM", (hours + 11) % 12 + 1, minutes / 10, minutes % 10,
              seconds / 10, seconds % 10, hours < 12 ? 'A' : 'P');
  }
  fxCopyStringC(the, mxResult, text);
}

void fx_Date_prototype_toLocaleString(txMachine* the) { date_text(the, true, true); }
void fx_Date_prototype_toLocaleDateString(txMachine* the) { date_text(the, true, false); }
void fx_Date_prototype_toLocaleTimeString(txMachine* the) { date_text(the, false, true); }

/** Unicode's default order of ASCII's signs, all of which come before digits and letters. */
static const char SIGNS[] = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";
/** For U+00E0 to U+00FF and their capitals: the plain letter, and the rank of the accent. */
static const char PLAIN_LETTERS[] = "aaaaaa-ceeeeiiii-nooooo-ouuuuy-y";
static const char ACCENT_RANKS[] = "21365408213521350621365072135105";

enum { LETTER, ACCENT, CASE };

static int weight_of(txInteger character, int level) {
  bool is_capital = (character >= 'A' && character <= 'Z') ||
                    (character >= 0xc0 && character <= 0xde && character != 0xd7);
  if (level == CASE) return is_capital;
  if (is_capital) character += 0x20;
  bool has_accent = character >> 5 == 7 && PLAIN_LETTERS[character & 31] != '-';
  if (level == ACCENT) return has_accent ? ACCENT_RANKS[character & 31] : 0;
  if (has_accent) character = PLAIN_LETTERS[character & 31];
  const char* sign = character < 0x80 ? strchr(SIGNS, character) : NULL;
  return sign ? sign - SIGNS : character;
}

/** By letters first; then by accents, then with small letters before capitals. */
int pl_collate(txString first, txString second) {
  for (int level = LETTER; level <= CASE; level++) {
    for (txString a = first, b = second; *a || *b;) {
      if (!*a || !*b) return *a ? 1 : -1;
      txInteger x, y;
      a = fxCESU8Decode(a, &x);
      b = fxCESU8Decode(b, &y);
      int difference = weight_of(x, level) - weight_of(y, level);
      if (difference) return difference < 0 ? -1 : 1;
    }
  }
  return 0;
}
