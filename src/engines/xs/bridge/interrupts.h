// Takes each interrupt to the native function that handles it.
#ifndef PL_INTERRUPTS_H
#define PL_INTERRUPTS_H

// SysTick is exception 15; the STM32F4 has the most external lines, 82 to 86.
#define PL_FIRST_EXCEPTION 15
#ifdef __ARM_ARCH_6M__
#define PL_ROUTES 33
#else
#define PL_ROUTES 88
#endif

static struct {
  pl_handler handler;
  void* self;
} pl_routes[PL_ROUTES];

PL_RAM void pl_dispatch_interrupt(void) {
  uint32_t index = pl_current_exception() - PL_FIRST_EXCEPTION;
  if (index >= PL_ROUTES || !pl_routes[index].handler) {
    pl_crash_in_interrupt("an interrupt without a handler");
  }
  pl_routes[index].handler(pl_routes[index].self, 0);
}

static const pl_binding* pl_binding_of(txSlot* function) {
  txSlot* code = function->kind == XS_REFERENCE_KIND ? function->value.reference->next : NULL;
  for (int i = 0; code && code->kind == XS_CALLBACK_KIND && i < pl_binding_count; i++) {
    if (pl_bindings[i].code.value.callback.address == code->value.callback.address) return &pl_bindings[i];
  }
  return NULL;
}

// In the place of an interrupt's number, these ask for an address: see engines/xs/held-handlers.ts.
#define PL_ASK_FOR_CODE -2
#define PL_ASK_FOR_STRUCT -3

/** `(irq, handler, self)`; see engines/xs/interrupts.ts. */
static void pl_route_interrupt(txMachine* the) {
  pl_require_arguments(the, 3);
  int32_t irq = pl_to_int32(the, mxArgv(0), false, "irq");
  const pl_binding* binding = pl_binding_of(mxArgv(1));
  if (!binding || !binding->handler) mxTypeError("an interrupt handler must be @native");
  void* self = binding->owner ? pl_object(the, mxArgv(2), binding->owner) : NULL;
  if (irq == PL_ASK_FOR_CODE) return fxInteger(the, mxResult, (intptr_t)binding->handler);
  if (irq == PL_ASK_FOR_STRUCT) return fxInteger(the, mxResult, (intptr_t)self);
  uint32_t index = irq + 16u - PL_FIRST_EXCEPTION;
  if (index >= PL_ROUTES) mxRangeError("no such interrupt");
  uint32_t mask = pl_mask_interrupts();
  pl_routes[index].handler = binding->handler;
  pl_routes[index].self = self;
  pl_restore_interrupts(mask);
}

#endif
