/* Comes before every source. Nothing unwinds through the library but a debugger, so its call frame
 * information goes where it is not loaded and can be stripped. */
#ifdef __ASSEMBLER__
    .cfi_sections .debug_frame
#else
__asm__(".cfi_sections .debug_frame");
#endif
