# `.altmacro`, and the rarer ways of writing that hand-made libraries use.
	.altmacro
	.macro name_register number
	vector\number = %xmm\number
	.endm
	.macro count_down from, step=1
	LOCAL again, done
again:	subl $step, from
	jz done
	jmp again
done:
	.endm
	.macro bytes list, tail
	.byte list
label&tail&x:
	.endm
	i = 0
	.rep 3
	name_register %i
	i = i + 1
	.endr
	count_down <%eax>
	count_down <%ebx>, %2*3
	bytes <1, 2, 3 !> 2>, end
	.noaltmacro
	paddd vector0, vector2

	movzx (%rsi), %eax
	addq $_GLOBAL_OFFSET_TABLE_, %rbx
	.nop
	.ds.l 2
	.dcb.w 2, 5
	.float nan, -inf, 0f1.5
	.double nan
	.local big
	.largecomm big, 100, 32
