// Included in XS's xsre.c, whose tables of letter case are all that we use of its expressions.
#include "regexp.h"

int pl_canonical_case(int character, bool unicode) {
  return fxCharCaseCanonicalize(character, unicode);
}

static bool table_has_case(const txCharCase* table, int count, int first, int last, int canonical,
                           bool unicode) {
  for (const txCharCase* run = table; run < table + count; run++) {
    int other = run->operand & 0x40 ? canonical - run->delta : canonical + run->delta;
    bool is_in_run = (unsigned)((other & 0xffff) - run->code) < run->count;
    if (is_in_run && first <= other && other <= last &&
        pl_canonical_case(other, unicode) == canonical) {
      return true;
    }
  }
  return false;
}

bool pl_range_has_case(int first, int last, int canonical, bool unicode) {
  if (first <= canonical && canonical <= last) return true;
  if (canonical < 0x80 && (last < 0x80 || !unicode)) {
    int other = canonical ^ 0x20;
    return (unsigned)((canonical | 0x20) - 'a') < 26 && first <= other && other <= last;
  }
  const txCharCase* table = !unicode ? gxCharCaseIgnore0 : canonical >> 16 ? gxCharCaseFold1 : gxCharCaseFold0;
  int count = !unicode ? mxCharCaseIgnore0Count : canonical >> 16 ? mxCharCaseFold1Count : mxCharCaseFold0Count;
  return table_has_case(table, count, first, last, canonical, unicode);
}
