# x87, SSE and AVX.

    flds (%rax); fldl (%rax); fldt (%rax); fld %st(3); fstpt 16(%rsp); fstp %st(0)
    filds (%rax); fildl (%rax); fildq (%rax); fistpll (%rax); fisttpl (%rax)
    fadd %st(2), %st; fadd %st, %st(2); faddp; fmulp %st, %st(3); fadds (%rax)
    # AT&T syntax exchanges these with their reversed forms when the result goes to %st(i).
    fsub %st(2), %st; fsub %st, %st(2); fsubr %st, %st(2); fsubp; fsubrp %st, %st(1); fdivp; fdivrp; fdivr %st(1), %st
    fxch; fucomip %st(1), %st; fcomi; fcmovnbe %st(1), %st; fchs; fld1; fnstsw %ax; fstsw %ax; fnstcw (%rax); fwait

    movss (%rax), %xmm0; movsd %xmm8, %xmm1; movaps %xmm15, (%r8); movdqu (%rax), %xmm9
    movd %eax, %xmm0; movq %rax, %xmm0; movq %xmm0, %rax; movq %xmm1, %xmm2; movq (%rax), %xmm3; movq %xmm3, (%rax)
    movq %mm0, %mm1; paddb (%rax), %mm2; emms
    cvtsi2sdl (%rax), %xmm0; cvtsi2ssq %rax, %xmm0; cvttsd2si %xmm0, %rax; cvttss2sil (%rax), %eax
    cmpltsd %xmm1, %xmm0; cmpps $7, %xmm1, %xmm0; ucomisd (%rax), %xmm10; roundsd $9, %xmm0, %xmm1
    pshufd $0x1b, %xmm0, %xmm1; psrldq $8, %xmm9; pmovmskb %xmm0, %eax; pextrw $1, %xmm0, %eax; pinsrq $1, %rax, %xmm0
    pshufb %xmm1, %xmm0; blendvps %xmm0, %xmm1, %xmm2; pclmulhqlqdq %xmm1, %xmm0; ldmxcsr (%rax)

    vaddps %ymm1, %ymm2, %ymm3; vaddsd (%r8), %xmm14, %xmm15; vmovaps %ymm8, %ymm0; vzeroupper
    vfmadd231pd (%rax,%r9), %ymm1, %ymm2; vpblendvb %ymm1, %ymm2, %ymm3, %ymm4; vcmpnge_uqps %xmm0, %xmm1, %xmm2
    vcvtpd2psx (%rax), %xmm0; vcvtpd2psy (%rax), %xmm0; vextracti128 $1, %ymm0, (%rax); vpbroadcastb %xmm0, %ymm1
    vgatherdps %ymm0, (%rax,%ymm9,4), %ymm2; vpermq $0xd8, %ymm0, %ymm1; vmovq %rax, %xmm0
