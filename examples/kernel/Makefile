CC = lathe-cc
CFLAGS = -O2 --target=x86_64-none -ffreestanding -mno-red-zone -mgeneral-regs-only -mcmodel=kernel

kernel: boot.s kernel.c kernel.ld
	$(CC) $(CFLAGS) -nostdlib -T kernel.ld boot.s kernel.c -o $@
