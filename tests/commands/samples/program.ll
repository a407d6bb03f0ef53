; Exits with 42. It has one of most things that the reader of LLVM's IR knows.
target triple = "x86_64-unknown-linux-gnu"

%pair = type { i8, %inner }
%inner = type <{ i16, [2 x i32] }>

@table = internal constant %pair { i8 1, %inner <{ i16 2, [2 x i32] [i32 3, i32 4] }> }, align 4
@"odd name" = private constant [3 x i8] c"a\00\\"
@near = constant [1 x i32] [i32 trunc (i64 sub (i64 ptrtoint (ptr @"odd name" to i64), i64 ptrtoint (ptr @near to i64)) to i32)]
@own = thread_local global i64 5
@other = alias i32, ptr @near

define internal fastcc { i64, i64, i1 } @triple(<2 x float> %halves, i24 signext %small) #0 {
start:
  %high = extractelement <2 x float> %halves, i32 1
  %whole = call i64 @llvm.fptosi.sat.i64.f32(float %high)
  %wide = sext i24 %small to i64
  %0 = insertvalue { i64, i64, i1 } poison, i64 %whole, 0
  %1 = insertvalue { i64, i64, i1 } %0, i64 %wide, 1
  %nan = call i1 @llvm.is.fpclass.f32(float %high, i32 256)
  %2 = insertvalue { i64, i64, i1 } %1, i1 %nan, 2
  ret { i64, i64, i1 } %2
}

define i32 @main() {
  %copy = alloca %pair, align 8
  call void @llvm.memcpy.p0.p0.i64(ptr %copy, ptr @table, i64 11, i1 false)
  %three = call fastcc { i64, i64, i1 } @triple(<2 x float> <float 0.5, float 0x4024000000000000>, i24 signext -3)
  %ten = extractvalue { i64, i64, i1 } %three, 0
  %less = extractvalue { i64, i64, i1 } %three, 1
  %seven = add nsw i64 %ten, %less
  %local = call ptr @llvm.threadlocal.address.p0(ptr @own)
  %five = atomicrmw umax ptr %local, i64 %seven seq_cst, align 8
  br label %loop

loop:                                             ; preds = %loop, %0
  %index = phi i64 [ 0, %0 ], [ %next, %loop ]
  %sum = phi i64 [ %five, %0 ], [ %more, %loop ]
  %place = getelementptr inbounds %pair, ptr %copy, i64 0, i32 1, i32 1, i64 %index
  %element = load i32, ptr %place, align 1
  %extended = zext i32 %element to i64
  %more = add i64 %sum, %extended
  %next = add nuw i64 %index, 1
  %again = icmp ult i64 %next, 2
  br i1 %again, label %loop, label %chosen, !prof !0

chosen:
  %text = call ptr @llvm.load.relative.i32(ptr @other, i32 0)
  %letter = load i8, ptr %text
  %key = zext i8 %letter to i128
  %normal = extractvalue { i64, i64, i1 } %three, 2
  switch i128 %key, label %wrong [
    i128 -1, label %wrong
    i128 97, label %right
  ]

right:
  %lanes = insertelement <4 x i32> splat (i32 8), i32 %element, i64 0
  %large = icmp ugt <4 x i32> %lanes, splat (i32 5)
  %mask = bitcast <4 x i1> %large to i4
  %fourteen = zext i4 %mask to i64
  %now = load atomic i64, ptr %local acquire, align 8
  %nine = select i1 %normal, i64 9, i64 0
  %a = add i64 %more, %fourteen
  %b = add i64 %a, %now
  %c = add i64 %b, %nine
  %status = trunc i64 %c to i32
  call void asm sideeffect "addl $$0, ${0:k}", "r,~{memory}"(i32 %status)
  ret i32 %status

wrong:
  call void @llvm.trap()
  unreachable
}

attributes #0 = { noinline "probe-stack"="inline-asm" }

!0 = !{!"branch_weights", !"expected", i32 2000, i32 1}
