# AVX-512's ways of writing, and the prefixes in braces that choose an encoding.
	sum = %zmm17
	.set source, %rsi
	vpaddd (source), sum, sum
	vmovdqu32 8128(%rax), %zmm0{%k1}{z}
	vmovdqu32 8192(%rax), %zmm0 {%k1} {z}
	vmovdqu32 %zmm31, -8192(%rax){%k7}
	vmovdqu32 4(%rax), %zmm0
	vmovaps %xmm16, %xmm1
	vmovq %xmm20, %xmm1
	vmovq %xmm20, %rax
	vaddps 508(%rax){1to16}, %zmm1, %zmm2
	vaddps table(%rip){1to4}, %xmm1, %xmm2{%k1}
	vaddsd {ru-sae}, %xmm1, %xmm2, %xmm3
	vcmpltps {sae}, %zmm1, %zmm2, %k3{%k4}
	vcmpge_ospd %ymm1, %ymm2, %ymm3
	vpcmpnleuq %zmm1, %zmm2, %k1
	vpcmpeqd %zmm1, %zmm2, %k1
	vcvtpd2psy (%rax), %xmm16
	vcvtpd2ps (%rax){1to4}, %xmm0
	vfpclasspsz $1, table(%rip), %k1
	vpternlogd $table_bits, table(%rip), %zmm1, %zmm2
	vgatherdps 8(%rax,%zmm25,4), %zmm1{%k1}
	kmovq %rax, %k1
	kandnw %k1, %k2, %k3
	vpdpbusd %xmm1, %xmm2, %xmm3
	{vex} vpdpbusd %xmm1, %xmm2, %xmm3
	{evex} vaddps %xmm1, %xmm2, %xmm3
	{vex3} vaddps %xmm1, %xmm2, %xmm3
	{vex3} vmovaps %xmm9, %xmm2
	{store} vmovaps %xmm1, %xmm2
	{load} movl %eax, %ebx
	{disp8} movl (%rax), %ebx
	{disp32} movl 4(%rax), %ebx
	{disp32} jmp table
	{rex} addl %eax, %ebx
	extrq $table_bits, $4, %xmm1
table:	.long 0
	table_bits = 0x96
