/* The layout of every image. The build puts MEMORY and the three stack sizes in front of this.
   Each kind of content has a section of its own, from which the size report is read. */
ENTRY(pl_reset)

/* Newer builds of newlib's setjmp() name the C++ unwinder, which would bring in 4 KB, and abort(). */
__aeabi_unwind_cpp_pr0 = 0;
__aeabi_unwind_cpp_pr1 = 0;

SECTIONS {
  .boot : {
    KEEP(*(.boot2))
    KEEP(*(.vectors))
  } > FLASH

  /* At the bottom of RAM, so that an overflow past the checks faults and overwrites nothing. */
  .stacks (NOLOAD) : {
    pl_stack_bottom = .;
    pl_stack_limit = . + C_STACK_MARGIN;
    . += C_STACK_BYTES;
    pl_stack_top = .;
    pl_script_stack = .;
    /* The vector table comes next, and VTOR drops an address's low 8 bits. */
    . = ALIGN(. + SCRIPT_STACK_BYTES, 256);
    pl_script_stack_end = .;
  } > RAM

  /* What must not wait for flash, or must run while flash is written. On a chip whose flash is as
     quick as its RAM, QUICK is flash. The first pattern to match a section takes it. */
  .quick : ALIGN(8) {
    pl_quick_start = .;
    KEEP(*(.ram_vectors))
    pl_quick_native = .;
    KEEP(*native.o(.ram_text))
    *(.ram_text* .ram_rodata*)
    INCLUDE hot.ld
    /* What GCC calls by itself: switches, division, 64-bit and floating-point arithmetic, copies. */
    *libgcc.a:*(.text* .rodata*)
    *libc.a:*-mem[cms][pmoe]*(.text*)
    . = ALIGN(4);
    pl_quick_end = .;
  } > QUICK AT > FLASH
  pl_quick_source = LOADADDR(.quick);

  .engine : { *xs-engine.o(.text* .rodata*) *xs-port.o(.text* .rodata*) } > FLASH
  .libc : { *.a:*(.text* .rodata*) } > FLASH
  .bytecode : { *(.bytecode) } > FLASH
  .objects : { *(.pl_objects) } > FLASH
  .names : { *xs-program.o(.text* .rodata*) } > FLASH
  /* The generated C has one section of code, which the map of its functions needs first. */
  .native : { KEEP(*native.o(.text)) *(.text*) } > FLASH
  .tables : { *(.rodata*) . = ALIGN(4); } > FLASH

  .data : ALIGN(8) {
    pl_data_start = .;
    *(.data*)
    . = ALIGN(4);
    pl_data_end = .;
  } > RAM AT > FLASH
  pl_data_source = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(8) {
    pl_bss_start = .;
    *(.bss* COMMON)
    . = ALIGN(8);
    pl_bss_end = .;
  } > RAM

  pl_heap_start = pl_bss_end;
  pl_heap_end = ORIGIN(RAM) + LENGTH(RAM);

  .pw_tokenizer.entries 0 (INFO) : { KEEP(*(.pw_tokenizer.entries)) }
  /DISCARD/ : { *(.ARM.exidx* .ARM.extab* .eh_frame .comment) *.a:*(.debug*) }
}
