// A process finds its own image, and traces a child.
// interpreter: no, it looks at its own executable
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <link.h>
#include <signal.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <unistd.h>

static _Thread_local int own = 1;
static volatile long word = -1;

static int count_segments(struct dl_phdr_info *image, size_t size, void *address)
{
    int found = 0;
    for (const ElfW(Phdr) *segment = image->dlpi_phdr; segment < image->dlpi_phdr + image->dlpi_phnum; segment++) {
        if (segment->p_type == PT_LOAD)
            found += (ElfW(Addr))address - image->dlpi_addr - segment->p_vaddr < segment->p_memsz;
        if (segment->p_type == PT_TLS)
            found += (size_t)((char *)&own - (char *)image->dlpi_tls_data) < segment->p_memsz;
    }
    return found;
}

int main(void)
{
    assert(dl_iterate_phdr(count_segments, (void *)&word) == 2);

    int status;
    pid_t child = fork();
    if (child == 0) {
        ptrace(PTRACE_TRACEME, 0, NULL, NULL);
        kill(getpid(), SIGSTOP);
        _exit(word);
    }
    assert(waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status));
    errno = EINVAL;
    assert(ptrace(PTRACE_PEEKDATA, child, &word, NULL) == -1 && errno == 0);
    assert(ptrace(PTRACE_PEEKDATA, child, NULL, NULL) == -1 && errno != 0);
    struct user_regs_struct registers;
    assert(ptrace(PTRACE_GETREGS, child, NULL, &registers) == 0);
    assert(registers.orig_rax == SYS_kill && registers.rsi == SIGSTOP);
    assert(ptrace(PTRACE_POKEDATA, child, &word, 42L) == 0 && ptrace(PTRACE_CONT, child, NULL, NULL) == 0);
    assert(waitpid(child, &status, 0) == child && WEXITSTATUS(status) == 42);
}
