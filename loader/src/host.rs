//! The process that the loader itself runs in: what it inherited, and how to hand it over.
//!
//! Before `main`, Rust's runtime ignores SIGPIPE, catches SIGSEGV and SIGBUS on an alternate stack,
//! and opens any closed standard stream. The program must see none of that, so a constructor notes
//! the state that came from the parent, and [`reset_process`] goes back to it.

use std::ffi::{CStr, c_char};
use std::sync::OnceLock;
use std::{mem, ptr};

/// The stack's size when the limit is "unlimited". Pages cost nothing until they are touched.
const UNLIMITED_STACK_SIZE: u64 = 16 << 30;

unsafe extern "C" {
    static environ: *const *const c_char;
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct AuxiliaryEntry {
    pub kind: u64,
    pub value: u64,
}

struct Inherited {
    broken_pipe_action: libc::sighandler_t,
    streams: [libc::pollfd; 3],
    /// The address of the environment pointers on the kernel's own first stack.
    environment: usize,
}

static INHERITED: OnceLock<Inherited> = OnceLock::new();

#[used]
#[unsafe(link_section = ".init_array")]
static CONSTRUCTOR: extern "C" fn() = {
    extern "C" fn note_inherited() {
        inherited();
    }
    note_inherited
};

fn inherited() -> &'static Inherited {
    INHERITED.get_or_init(|| {
        let mut streams = [0, 1, 2].map(|fd| libc::pollfd { fd, events: 0, revents: 0 });
        // SAFETY: poll writes only to the three entries. Nothing in Lathe changes `environ`.
        let environment = unsafe {
            libc::poll(streams.as_mut_ptr(), 3, 0);
            environ.expose_provenance()
        };
        Inherited { broken_pipe_action: signal_action(libc::SIGPIPE), streams, environment }
    })
}

fn signal_action(signal: i32) -> libc::sighandler_t {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action.sa_sigaction
    }
}

fn environment_pointers() -> &'static [*const c_char] {
    let start: *const *const c_char = ptr::with_exposed_provenance(inherited().environment);
    // SAFETY: the array ends with a null pointer, and lives as long as the process.
    unsafe { std::slice::from_raw_parts(start, (0..).take_while(|&index| !(*start.add(index)).is_null()).count()) }
}

/// The environment exactly as it came, even entries with no `=`.
pub(crate) fn environment<'a>() -> impl Iterator<Item = &'a [u8]> {
    // SAFETY: each pointer is to a terminated string that lives as long as the process.
    environment_pointers().iter().map(|&string| unsafe { CStr::from_ptr(string) }.to_bytes())
}

/// The kernel's vector, without its terminator. `getauxval` cannot list it, and alters some values.
pub(crate) fn auxiliary_vector() -> impl Iterator<Item = AuxiliaryEntry> {
    let pointers = environment_pointers();
    let start: *const AuxiliaryEntry = ptr::with_exposed_provenance(pointers.as_ptr_range().end.addr() + 8);
    // SAFETY: the vector follows the environment's null pointer, and reading stops at AT_NULL.
    (0..).map(move |index| unsafe { *start.add(index) }).take_while(|entry| entry.kind != libc::AT_NULL)
}

pub(crate) fn stack_limit() -> u64 {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: getrlimit writes only to `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) };
    limit.rlim_cur.min(UNLIMITED_STACK_SIZE)
}

/// Leaves the process as `execve` would: ignored signals stay ignored, and caught ones do not stay caught.
pub(crate) fn reset_process(name: &[u8]) {
    let inherited = inherited();
    let name = [name, b"\0"].concat();
    let no_stack = libc::stack_t { ss_sp: ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };
    // SAFETY: these calls install no handler and read only live values. The streams that are
    // closed are Rust's stand-ins, and nothing prints after this.
    unsafe {
        for signal in [libc::SIGSEGV, libc::SIGBUS] {
            if signal_action(signal) != libc::SIG_IGN {
                libc::signal(signal, libc::SIG_DFL);
            }
        }
        libc::signal(libc::SIGPIPE, inherited.broken_pipe_action);
        libc::sigaltstack(&no_stack, ptr::null_mut());
        libc::prctl(libc::PR_SET_NAME, name.as_ptr());
        for stream in inherited.streams.iter().filter(|stream| stream.revents & libc::POLLNVAL != 0) {
            libc::close(stream.fd);
        }
    }
}

/// Clears the thread pointer and the registers, switches stacks and jumps.
///
/// # Safety
/// `entry` must be a program's entry point, and `stack_pointer` its first stack.
pub(crate) unsafe fn enter(entry: u64, stack_pointer: u64) -> ! {
    const ARCH_SET_FS: u64 = 0x1002;
    // SAFETY: the caller vouches for both addresses, and control never returns.
    unsafe {
        std::arch::asm!(
            "syscall",
            "mov rsp, r9",
            "push r8",
            // A zero in rdx says that there is no function for the program to pass to atexit.
            ".irp register, eax, ebx, ecx, edx, esi, edi, ebp, r8d, r9d, r10d, r11d, r12d, r13d, r14d, r15d",
            "xor \\register, \\register",
            ".endr",
            "ret",
            in("rax") libc::SYS_arch_prctl,
            in("rdi") ARCH_SET_FS,
            in("rsi") 0u64,
            in("r8") entry,
            in("r9") stack_pointer,
            options(noreturn),
        )
    }
}
