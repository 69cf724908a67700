// Runs on the host: XS's own parser as a program. Reads a script, and writes JSON with its bytecode
// (line opcodes included), its names, and the engine's tables that are needed to read them.
#include "xsScript.h"

#define TOKEN_BYTES (1024 * 1024)

static void print_hex(const char* key, const void* data, size_t size) {
  printf("\"%s\":\"", key);
  for (size_t i = 0; i < size; i++) printf("%02x", ((const unsigned char*)data)[i]);
  printf("\"");
}

void fxVReportError(void* console, txString path, txInteger line, txString format, va_list values) {
  fprintf(stderr, "%d: ", (int)line);
  vfprintf(stderr, format, values);
  exit(2);
}

void fxVReportWarning(void* console, txString path, txInteger line, txString format, va_list list) {}
txID fxGenerateProfileID(void* console) { return 1; }

// A tagged template is cached under this name.
void fxGenerateTag(void* console, txString buffer, txInteger size, txString path) {
  static int count;
  snprintf(buffer, size, "#%d", count++);
}

// xsBigInt.c names this repair of ours, but the parser never divides.
txBigInt* fxBigInt_udiv(void* the, txBigInt* q, txBigInt* a, txBigInt* b, txBigInt** r) {
  abort();
}

static int next_byte(void* file) { return fgetc(file); }

int main(int argc, char** argv) {
  FILE* file = argc == 3 ? fopen(argv[1], "rb") : NULL;
  if (!file || !freopen(argv[2], "wb", stdout)) return 1;

  static txParser parser;
  txParserJump jump;
  fxInitializeParser(&parser, NULL, TOKEN_BYTES, 1993);
  parser.firstJump = &jump;
  if (c_setjmp(jump.jmp_buf)) return 1;
  parser.path = fxNewParserSymbol(&parser, "script");
  fxParserTree(&parser, file, next_byte, mxProgramFlag | mxStrictFlag | mxDebugFlag, NULL);
  fxParserHoist(&parser);
  fxParserBind(&parser);
  txScript* script = fxParserCode(&parser);
  if (!script) return 1;

  printf("{\"opcodeSizes\":[");
  for (int i = 0; i < XS_CODE_COUNT; i++) printf("%s%d", i ? "," : "", gxCodeSizes[i]);
  printf("],\"symbolIdCount\":%d,\"engineNames\":[", XS_SYMBOL_ID_COUNT);
  for (int i = 0; i < XS_ID_COUNT; i++) printf("%s\"%s\"", i ? "," : "", gxIDStrings[i]);
  printf("],");
  print_hex("names", script->symbolsBuffer + sizeof(txID), script->symbolsSize - sizeof(txID));
  printf(",");
  print_hex("code", script->codeBuffer, script->codeSize);
  printf("}\n");
  return fclose(stdout) != 0;
}
