// Records where errors come from. The host turns the offsets into files and lines.
#include "trace.h"

#include "program.h"

// A thrown value that is no Error has nowhere to keep its trace, so the latest few are kept here.
#define NOTED_THROWS 4
static txSlot noted_values[NOTED_THROWS];
static PlTrace noted_traces[NOTED_THROWS];
static unsigned noted_count;

static bool is_frame(const txSlot* slot) {
  return pl_script_stack <= slot && slot < pl_script_stack_end && slot->kind == XS_FRAME_KIND;
}

/** Leaves out the constructors that are building `target`, as other engines do for errors. */
static PlTrace walk_frames(txMachine* the, const txSlot* target) {
  PlTrace trace = {0};
  int count = 0;
  const txByte* code = the->code;
  // After a fault the chain may be stale: follow it only upwards, and only within the stack.
  txSlot* frame = the->frame;
  for (; is_frame(frame) && count < PL_TRACE_FRAMES; frame = frame->next) {
    const txSlot* new_target = frame + 2;
    if (target && !(mxIsReference(new_target) && new_target->value.reference == target)) {
      target = NULL;
    }
    // `code` has usually moved past the instruction that is running.
    uint32_t offset = code - pl_bytecode - 1;
    if (!target && offset < (uint32_t)pl_bytecode_bytes) trace.offsets[count++] = offset;
    code = frame->value.frame.code;
    if (frame->next <= frame) break;
  }
  return trace;
}

PlTrace pl_trace_here(txMachine* the) { return walk_frames(the, NULL); }

void pl_capture_error(txMachine* the, txSlot* error, txSlot* frame) {
  bool constructed = frame != the->frame && mxIsReference(mxTarget);
  PlTrace trace = walk_frames(the, constructed ? mxTarget->value.reference : NULL);
  txSlot* slot = fxNewSlot(the);
  slot->kind = XS_INSTANCE_KIND;
  slot->value.instance.garbage = slot->value.instance.prototype = NULL;
  error->value.error.info = slot;
  // A data view slot is two integers that the collector leaves alone.
  for (int i = 0; i < PL_TRACE_FRAMES && trace.offsets[i]; i += 2) {
    slot = slot->next = fxNewSlot(the);
    slot->kind = XS_DATA_VIEW_KIND;
    slot->value.dataView.offset = trace.offsets[i];
    slot->value.dataView.size = trace.offsets[i + 1];
  }
}

static txSlot* captured_trace(txSlot* value) {
  txSlot* error = mxIsReference(value) ? value->value.reference->next : NULL;
  return error && error->kind == XS_ERROR_KIND ? error->value.error.info : NULL;
}

static const PlTrace* noted_trace(txMachine* the, txSlot* value) {
  for (unsigned age = 1; age <= NOTED_THROWS && age <= noted_count; age++) {
    unsigned index = (noted_count - age) % NOTED_THROWS;
    if (fxIsSameValue(the, &noted_values[index], value, 0)) return &noted_traces[index];
  }
  return NULL;
}

void pl_note_throw(txMachine* the, txSlot* value) {
  if (captured_trace(value)) return;
  unsigned index = noted_count++ % NOTED_THROWS;
  noted_values[index].kind = value->kind;
  noted_values[index].value = value->value;
  noted_traces[index] = pl_trace_here(the);
}

/** A value that passes through a chain of promises keeps the place where it entered. */
void pl_note_rejection(txMachine* the, txSlot* value) {
  if (!noted_trace(the, value)) pl_note_throw(the, value);
}

void pl_start_tracing(txMachine* the) {
  for (int i = 0; i < NOTED_THROWS; i++) fxRemember(the, &noted_values[i]);
}

void pl_forget_throws(void) {
  if (noted_count == 0) return;
  for (int i = 0; i < NOTED_THROWS; i++) noted_values[i].kind = XS_UNDEFINED_KIND;
  noted_count = 0;
}

PlTrace pl_trace_of(txMachine* the, txSlot* value) {
  PlTrace trace = {0};
  txSlot* slot = captured_trace(value);
  if (!slot) {
    const PlTrace* noted = noted_trace(the, value);
    return noted ? *noted : trace;
  }
  for (int i = 0; (slot = slot->next); i += 2) {
    trace.offsets[i] = slot->value.dataView.offset;
    trace.offsets[i + 1] = slot->value.dataView.size;
  }
  return trace;
}

void pl_format_trace(const PlTrace* trace, char text[PL_TRACE_TEXT_BYTES]) {
  size_t length = 0;
  text[0] = 0;
  for (int i = 0; i < PL_TRACE_FRAMES && trace->offsets[i]; i++) {
    length += pl_format(text + length, PL_TRACE_TEXT_BYTES - length, " %x", trace->offsets[i]);
  }
}

/** The getter of Error.prototype.stack, spelled so that the monitor expands it. */
void pl_error_stack(txMachine* the) {
  if (!captured_trace(mxThis)) return;
  PlTrace trace = pl_trace_of(the, mxThis);
  char offsets[PL_TRACE_TEXT_BYTES], suffix[PL_TRACE_TEXT_BYTES + 6];
  pl_format_trace(&trace, offsets);
  pl_format(suffix, sizeof suffix, " [js%s]", offsets);
  fx_Error_toString(the);
  fxAdornStringC(the, NULL, mxResult, suffix);
}
