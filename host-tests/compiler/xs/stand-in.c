// Stands in for the generated C, so that the engine is tested apart from the native compiler.
// It prints to a UART that is not set up, which only a lenient emulator allows.
#include "port.h"

#ifdef __ARM_ARCH_6M__
#define UART_DATA (*(volatile uint32_t*)0x40034000)
void pl_start_chip(void) {}
#else
#define UART_DATA (*(volatile uint32_t*)0x40011004)
void pl_start_chip(void) { *(volatile uint32_t*)0x4001100c = 0x2008; }
#endif

#define END_OF_OUTPUT 4

static void put(const char* text) {
  static uint8_t bytes[400];
  uint32_t length = pl_copy_utf8(text, bytes, sizeof bytes - 1);
  for (uint32_t i = 0; i < length; i++) UART_DATA = bytes[i];
}

static void stop(txMachine* the) {
  UART_DATA = END_OF_OUTPUT;
  *(volatile uint32_t*)0xe000ed0c = 0x05fa0004;
  for (;;) continue;
}

static void print(txMachine* the) {
  for (int i = 0; i < mxArgc; i++) {
    if (i > 0) put(" ");
    put(fxToString(the, mxArgv(i)));
  }
  put("\n");
}

static void pin(txMachine* the) {
  fxUnsigned(the, mxResult, (uint32_t)pl_pin_buffer(the, mxArgv(0)->value.reference));
}

static void fault(txMachine* the) { __asm__ volatile("udf #0"); }

static size_t available_at_start;
static void get_available(txMachine* the) { fxInteger(the, mxResult, available_at_start); }

void pl_install_natives(txMachine* the) {
  available_at_start = pl_memory_available();
  pl_define_global(the, "availableAtStart", get_available, 0);
  pl_define_global(the, "print", print, 1);
  pl_define_global(the, "pin", pin, 1);
  pl_define_global(the, "fault", fault, 0);
  pl_define_global(the, "$turn", stop, 0);
}

void pl_dispatch_interrupt(void) {}
uint32_t pl_micros(void) { return 1234567; }
uint32_t pl_micros_high(void) { return 0; }

static void report(const char* kind, const char* detail, const char* trace) {
  char line[200];
  pl_format(line, sizeof line, "%s%s [js%s]\n", kind, detail, trace);
  put(line);
  stop(NULL);
}

void pl_report_exception(const char* what, const char* trace) { report("Uncaught ", what, trace); }
void pl_report_rejection(const char* what, const char* trace) { report("Rejected ", what, trace); }
void pl_report_interrupt_error(const char* message) { report("Interrupt ", message, ""); }
void pl_report_stack_overflow(const char* trace) { report("Stack overflow", "", trace); }

void pl_report_out_of_memory(uint32_t wanted, uint32_t available, const char* trace) {
  report("Out of memory", "", trace);
}

void pl_report_fault(uint32_t pc, uint32_t lr, const char* trace) {
  char addresses[40];
  const char* padding = pc < 0x10000000 ? "0" : "";
  pl_format(addresses, sizeof addresses, " at pc=%s%x lr=%s%x", padding, pc, padding, lr);
  report("HardFault", addresses, trace);
}
