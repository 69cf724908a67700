// A host for mcconfig's x-cli-lin platform that behaves as the SDK's microcontroller hosts do.
// Its console is standard input and output, and it runs until standard input ends.
#include <glib-unix.h>
#include <sys/ioctl.h>

#include "xsAll.h"
// These need the one above.
#include "xs.h"

#define EXIT_ABORTED 2
#define EXIT_RESTARTED 3

extern void* xsPreparationAndCreation(xsCreation** creation);

static GMainLoop* loop;

/** manifest_base.json brings Resource, for which this platform makes no table. */
const void* mcGetResource(xsMachine* the, char* path, size_t* size) {
  return NULL;
}

static bool hook_ignores_abort(xsMachine* the, int status) {
  volatile bool ignores = false;
  xsBeginHost(the);
  xsVars(2);
  xsVar(0) = xsException;
  xsVar(1) = xsString(fxAbortString(status));
  if (xsHas(xsGlobal, xsID("abort"))) {
    xsResult = xsCall2(xsGlobal, xsID("abort"), xsVar(1), xsVar(0));
    ignores = xsTypeOf(xsResult) == xsBooleanType && !xsTest(xsResult);
  } else {
    fprintf(stderr, "%s\n", xsToString(xsVar(0)));
  }
  xsEndHost(the);
  return ignores;
}

void fxAbort(xsMachine* the, int status) {
  static bool is_aborting;
  bool can_run = status != XS_JAVASCRIPT_STACK_OVERFLOW_EXIT && status != XS_NATIVE_STACK_OVERFLOW_EXIT;
  if (can_run && !is_aborting) {
    is_aborting = true;
    bool ignores = hook_ignores_abort(the, status);
    is_aborting = false;
    if (ignores) return;
  }
  fprintf(stderr, "XS abort: %s\n", fxAbortString(status));
  exit(EXIT_ABORTED);
}

static int bytes_waiting(void) {
  int count = 0;
  ioctl(STDIN_FILENO, FIONREAD, &count);
  return count;
}

/** `(limit)` gives an ArrayBuffer, or undefined. */
void xs_host_read(xsMachine* the) {
  int count = MIN(bytes_waiting(), xsToInteger(xsArg(0)));
  if (count == 0) return;
  xsResult = xsArrayBuffer(NULL, count);
  if (read(STDIN_FILENO, xsToArrayBuffer(xsResult), count) != count) xsUnknownError("read failed");
}

void xs_host_write(xsMachine* the) {
  int count = xsToInteger(xsGet(xsArg(0), xsID("length")));
  for (int i = 0; i < count; i++) putchar(xsToInteger(xsGetIndex(xsArg(0), i)));
  fflush(stdout);
}

void xs_host_now_us(xsMachine* the) { xsResult = xsNumber(g_get_monotonic_time()); }

void xs_host_restart(xsMachine* the) { exit(EXIT_RESTARTED); }

static gboolean on_input(gint file, GIOCondition condition, gpointer machine) {
  int count = bytes_waiting();
  // The test may have read the bytes in a blocking call since the loop saw them.
  GPollFD now = {file, G_IO_IN};
  if (count == 0 && g_poll(&now, 1, 0) > 0 && bytes_waiting() == 0) g_main_loop_quit(loop);
  if (count == 0) return G_SOURCE_CONTINUE;
  xsBeginHost(machine);
  xsCall1(xsGlobal, xsID("onHostInput"), xsInteger(count));
  xsEndHost(machine);
  return G_SOURCE_CONTINUE;
}

int main(void) {
  xsCreation* creation;
  txPreparation* preparation = xsPreparationAndCreation(&creation);
  // A slot is twice as large here as on a 32-bit chip, for which the manifest's figure is meant.
  xsCreation own = *creation;
  own.staticSize = 0;
  xsMachine* machine = xsPrepareMachine(&own, preparation, "host", NULL, NULL);
  loop = g_main_loop_new(NULL, FALSE);
  xsBeginHost(machine);
  xsImportNow(preparation->main);
  xsEndHost(machine);
  g_unix_fd_add(STDIN_FILENO, G_IO_IN | G_IO_HUP, on_input, machine);
  g_main_loop_run(loop);
  return 0;
}
