# Unwind tables, with advances of each size.

with_frame_pointer:
    .cfi_startproc
    pushq %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    movq %rsp, %rbp
    .cfi_def_cfa_register %rbp
    je 1f
    .skip 100, 0x90
    .cfi_remember_state
    popq %rbp
    .cfi_def_cfa %rsp, 8
    .cfi_restore %rbp
    ret
    .cfi_restore_state
    .skip 300, 0x90
1:  .cfi_undefined %rip
    .skip 70000, 0x90
    .cfi_same_value 3
    ret
    .cfi_endproc

without:
    .cfi_startproc
    subq $4096, %rsp
    .cfi_adjust_cfa_offset 4096
    .cfi_rel_offset %r12, 8
    .cfi_register %rbx, %rax
    .cfi_escape 0x2e, 0x10
    ret
    .cfi_endproc
