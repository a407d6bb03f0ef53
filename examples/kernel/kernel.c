/* A kernel that counts five ticks of the timer, and stops. See docs/bare-metal.md. */
#include <stdint.h>

enum { SERIAL = 0x3f8, CONTROLLER = 0x20, TIMER = 0x40, EXIT = 0xf4, PAGE_FAULT = 14, TICK = 32 };

struct frame {
    uint64_t rip, cs, flags, rsp, ss;
};

static struct gate {
    uint16_t low, segment, kind, middle;
    uint32_t high, reserved;
} gates[TICK + 1];

static volatile int ticks;

static void out(uint16_t port, uint8_t byte)
{
    __asm__ volatile("outb %0, %1" : : "a"(byte), "Nd"(port));
}

static void print(const char *text)
{
    while (*text)
        out(SERIAL, *text++);
}

__attribute__((interrupt)) static void on_tick(struct frame *frame)
{
    ticks++;
    out(CONTROLLER, 0x20);
}

/* Steps over the three bytes of the write in `poke`. */
__attribute__((interrupt)) static void on_page_fault(struct frame *frame, uint64_t error_code)
{
    print(error_code & 2 ? "a write faulted\n" : "a read faulted\n");
    frame->rip += 3;
}

__attribute__((naked)) static int poke(void *address, int value)
{
    __asm__("movl %esi, %eax; movq %rax, (%rdi); ret");
}

static void set_gate(int number, void *handler)
{
    uint64_t address = (uint64_t)handler;
    gates[number] = (struct gate){address, 8, 0x8e00, address >> 16, address >> 32, 0};
}

static void start_timer(int hertz)
{
    out(CONTROLLER, 0x11);
    out(CONTROLLER + 1, TICK);
    out(CONTROLLER + 1, 4);
    out(CONTROLLER + 1, 1);
    out(CONTROLLER + 1, 0xfe);
    out(TIMER + 3, 0x34);
    out(TIMER, 1193182 / hertz);
    out(TIMER, 1193182 / hertz >> 8);
}

void kernel_main(void)
{
    set_gate(PAGE_FAULT, on_page_fault);
    set_gate(TICK, on_tick);
    struct __attribute__((packed)) {
        uint16_t limit;
        struct gate *gates;
    } table = {sizeof gates - 1, gates};
    __asm__ volatile("lidt %0" : : "m"(table) : "memory");
    int last = poke((void *)0x40000000, 5);

    start_timer(100);
    __asm__ volatile("sti");
    for (int tick = 1; tick <= last; tick++) {
        while (ticks < tick)
            __asm__ volatile("hlt");
        print((char[]){'t', 'i', 'c', 'k', ' ', '0' + tick, '\n', 0});
    }
    out(EXIT, 0);
    __asm__ volatile("cli; hlt");
}
