/* Nearly everything is an orphan. */
SECTIONS { . = 0x10000; .code : { *(.text) } . = 0x20000; .variables : { *(.data) } last = .; }
