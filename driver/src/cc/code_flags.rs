//! gcc's command line: `-O`, `-g`, `-f` and `-m`, the flags about the code that is generated.
//!
//! gcc has hundreds. Most only tune the optimiser or permit something, and those are accepted
//! whether known or not. The ones that change what a program means are honoured or refused.

use lathe_front::{AfterCheck, Aliasing, Checks, SignedOverflow};
use lathe_ir::{ExtensionChoice, Extensions, Visibility};
use lathe_pipeline::{Level, StackGuards};
use lathe_preprocessor::MacroOption;
use lathe_source::Colour;

use super::settings::{Platform, Settings};
use crate::arguments::Argument;
use crate::session::{Audience, Outcome, Session, Stop};

/// The beginnings of the flags that would change the language, the ABI or the program's behaviour.
const REFUSED: &str = "-fshort-wchar -fpack-struct -fpcc-struct-return -funsigned-bitfields \
    -fno-signed-bitfields -fsso-struct -fsingle-precision-constant -frounding-math -fsignaling-nans -ftrapv \
    -fstack-protector-explicit -fstack-check -fstack-limit -fsplit-stack \
    -fhardened -fharden- -fzero-call-used-regs -ftrivial-auto-var-init -fopenmp -fopenacc -fgnu-tm -fblocks \
    -fms-extensions -fplan9-extensions -fcond-mismatch -fleading-underscore -ffixed- -fcall-used- -fcall-saved- \
    -finstrument-functions -fprofile-arcs -fprofile-generate -fprofile-instr-generate -ftest-coverage \
    -fpatchable-function-entry -fnon-call-exceptions -fexec-charset -fwide-exec-charset -finput-charset \
    -fno-dollars-in-identifiers -fno-asm -fkeep-inline-functions \
    -fkeep-static-functions -fno-zero-initialized-in-bss -fdirectives-only -fpreprocessed -fplugin -fuse-ld \
    -m16 -m32 -mx32 -mabi -masm -mcmodel -mfpmath -mlong-double \
    -mms-bitfields -malign-double -mregparm -mrtd -mstackrealign -mpreferred-stack-boundary \
    -mincoming-stack-boundary -mfentry -mindirect-branch -mfunction-return -mretpoline -mpc";

/// Flags that begin as one of the refused does, but ask for what is done anyway.
const DEFAULTS: &str = "-ftrivial-auto-var-init=uninitialized -fexec-charset=utf-8 \
    -finput-charset=utf-8 -mabi=sysv -masm=att -mcmodel=small -mcmodel=kernel -mfpmath=sse -mlong-double-80 \
    -mpreferred-stack-boundary=4 -mpclmul -mpc80";

/// What the flags say that matters only to the preprocessor's macros.
#[derive(Default)]
pub struct CodeFlags {
    /// The value of `__PIC__` that `-fPIC` and its like ask for.
    pic_level: Option<u8>,
    /// All code is position-independent, so it runs in the highest two gigabytes too.
    is_for_kernel: bool,
    /// What the last `-march=` has. The other `-m` flags change that, wherever they stand.
    processor: Extensions,
    extensions: ExtensionChoice,
}

pub fn take(argument: &Argument, code: &mut CodeFlags, settings: &mut Settings, session: &mut Session) -> Outcome {
    let text = argument.text();
    let is_default = || DEFAULTS.split(' ').any(|default| default.eq_ignore_ascii_case(text));
    if REFUSED.split(' ').any(|refused| text.starts_with(refused)) && !is_default() {
        return Err(Stop::unsupported(argument, "it would change the program, so it cannot be ignored"));
    }
    match text.split_at_checked(2) {
        Some(("-O", level)) => {
            settings.compiler.level = optimisation_level(level).ok_or_else(|| Stop::unknown_flag(argument))?
        }
        Some(("-f", "diagnostics-color" | "diagnostics-color=always" | "color-diagnostics")) => {
            session.colour = Some(Colour::Ansi)
        }
        Some(("-f", "no-diagnostics-color" | "diagnostics-color=never" | "no-color-diagnostics")) => {
            session.colour = Some(Colour::Plain)
        }
        Some(("-f", name)) if let Some(format) = name.strip_prefix("diagnostics-format=") => {
            session.audience = match format {
                _ if session.audience == Audience::Caller => Audience::Caller,
                "text" => Audience::People,
                "json" | "json-stderr" => Audience::Editor,
                _ => return Err(Stop::unsupported(argument, "the formats are text and json")),
            }
        }
        Some(("-f", name)) if name.trim_start_matches("no-").starts_with("sanitize") => {
            let reason = "the checks are undefined, signed-integer-overflow, shift, integer-divide-by-zero, null and \
                bounds; 'lathe run --interpret' checks memory";
            return take_sanitizer(name, &mut settings.compiler.front)
                .ok_or_else(|| Stop::unsupported(argument, reason));
        }
        Some(("-f", name)) if let Some((kind, paths)) = name.split_once("-prefix-map=") => {
            let (old, new) =
                paths.rsplit_once('=').ok_or_else(|| Stop::error(format!("'{argument}' needs OLD=NEW")))?;
            let options = &mut settings.preprocessor;
            for (own, map) in [("macro", &mut options.macro_prefixes), ("debug", &mut options.debug_prefixes)] {
                map.0.extend((kind == own || kind == "file").then(|| (old.into(), new.into())));
            }
        }
        Some(("-f", name @ ("pic" | "PIC" | "no-pic" | "no-PIC" | "pie" | "PIE"))) => {
            code.pic_level = [("pic", 1), ("PIC", 2)].into_iter().find(|it| it.0 == name).map(|it| it.1);
            settings.compiler.front.for_shared_library = code.pic_level.is_some();
        }
        Some(("-f", name)) => return take_feature(name, settings).ok_or_else(|| Stop::unknown_flag(argument)),
        // The other -g flags only say more about how to do it.
        Some(("-g", kind))
            if ["", "0", "1", "2", "3"].contains(&kind.trim_start_matches("gdb")) || kind.starts_with("dwarf") =>
        {
            settings.compiler.front.debug = !kind.ends_with('0');
            settings.preprocessor.working_folder = working_folder();
        }
        Some(("-m", name)) if let Some(processor) = name.strip_prefix("arch=") => {
            let known =
                if processor == "native" { Some(native_extensions()) } else { Extensions::of_processor(processor) };
            code.processor =
                known.ok_or_else(|| Stop::error(format!("'{argument}' names no known x86-64 processor")))?;
            settings.compiler.front.extensions = code.extensions.applied_to(code.processor);
        }
        Some(("-m", name)) => {
            code.extensions.take(name);
            settings.compiler.front.extensions = code.extensions.applied_to(code.processor);
            let limits = &mut settings.compiler.limits;
            match name {
                "red-zone" | "no-red-zone" => limits.no_red_zone = name != "red-zone",
                "general-regs-only" => (limits.no_sse, limits.no_x87) = (true, true),
                "no-sse" | "no-sse2" | "sse2" => limits.no_sse = name != "sse2",
                "no-80387" | "soft-float" | "80387" => limits.no_x87 = name != "80387",
                "cmodel=kernel" | "cmodel=small" => code.is_for_kernel = name == "cmodel=kernel",
                _ => {}
            }
            // An extension of SSE brings SSE back.
            limits.no_sse &= !code.extensions.added().contains(Extensions::SSE3);
        }
        Some(("-g", _)) => {}
        _ => return Err(Stop::unknown_flag(argument)),
    }
    Ok(())
}

fn native_extensions() -> Extensions {
    macro_rules! detected {
        ($($extension:ident $name:tt)*) => {
            [$((Extensions::$extension, std::arch::is_x86_feature_detected!($name))),*]
        };
    }
    let all = detected! {
        SSE3 "sse3" SSSE3 "ssse3" SSE4_1 "sse4.1" SSE4_2 "sse4.2" POPCNT "popcnt" AVX "avx" AVX2 "avx2" BMI1 "bmi1"
        BMI2 "bmi2" LZCNT "lzcnt" FMA "fma" F16C "f16c" AES "aes" PCLMUL "pclmulqdq" ADX "adx" RDRND "rdrand"
        RDSEED "rdseed"
    };
    all.into_iter().filter(|it| it.1).map(|it| it.0).collect()
}

/// As the shell spells it, if `PWD` is right, since that is what a prefix map is written for.
pub fn working_folder() -> String {
    let real = std::env::current_dir().unwrap_or_else(|_| ".".into());
    let spelled = std::env::var_os("PWD").map(std::path::PathBuf::from);
    spelled
        .filter(|it| it.is_absolute() && it.canonicalize().is_ok_and(|it| it == real))
        .unwrap_or(real)
        .to_string_lossy()
        .into()
}

fn optimisation_level(text: &str) -> Option<Level> {
    Some(match text {
        "0" => Level::O0,
        "" | "1" | "g" => Level::O1,
        "s" | "z" => Level::Os,
        "fast" => Level::O2,
        _ => text.parse::<u32>().ok().map(|_| Level::O2)?,
    })
}

/// `None` if the flag asks for a check that does not exist.
fn take_sanitizer(name: &str, front: &mut lathe_front::Options) -> Option<()> {
    let (name, on) = name.strip_prefix("no-").map_or((name, true), |name| (name, false));
    let (name, list) = name.split_once('=').unwrap_or((name, "all"));
    let named = list.split(',').map(|check| match check {
        "undefined" => Some(Checks::all()),
        "all" if name != "sanitize" || !on => Some(Checks::all()),
        "signed-integer-overflow" => Some(Checks::OVERFLOW),
        "shift" => Some(Checks::SHIFT),
        "integer-divide-by-zero" => Some(Checks::DIVISION),
        "null" => Some(Checks::NULL),
        "bounds" => Some(Checks::BOUNDS),
        _ => (!on).then_some(Checks::empty()),
    });
    let checks = named.collect::<Option<Checks>>()?;
    match name {
        "sanitize" => front.checks.set(checks, on),
        _ if checks.is_empty() => {}
        // One answer holds for all the checks.
        _ if !checks.contains(front.checks) => return None,
        "sanitize-recover" => front.after_check = if on { AfterCheck::Continue } else { AfterCheck::Exit },
        "sanitize-trap" | "sanitize-undefined-trap-on-error" => {
            front.after_check = if on { AfterCheck::Trap } else { AfterCheck::Continue }
        }
        _ => return None,
    }
    Some(())
}

/// `None` if the feature has a value that does not exist.
fn take_feature(name: &str, settings: &mut Settings) -> Option<()> {
    let (name, on) = name.strip_prefix("no-").map_or((name, true), |name| (name, false));
    let compiler = &mut settings.compiler;
    let front = &mut compiler.front;
    let overflow = |wraps| if wraps { SignedOverflow::Wraps } else { SignedOverflow::Undefined };
    match name {
        "wrapv" => front.signed_overflow = overflow(on),
        "strict-overflow" if !on => front.signed_overflow = overflow(true),
        "strict-aliasing" => front.aliasing = if on { Aliasing::Strict } else { Aliasing::Permissive },
        "unsigned-char" => front.unsigned_char = on,
        "signed-char" => front.unsigned_char = !on,
        "short-enums" => front.short_enums = on,
        "common" => front.common = on,
        "builtin" => front.builtins = on,
        "math-errno" => (front.math_errno, settings.math_errno) = (on, Some(on)),
        "gnu89-inline" => front.gnu89_inline = on,
        "freestanding" | "hosted" => {
            settings.preprocessor.freestanding = on == (name == "freestanding");
            front.builtins = !settings.preprocessor.freestanding;
        }
        "stack-protector" | "stack-protector-strong" | "stack-protector-all" => {
            let guards = if name.ends_with("all") { StackGuards::All } else { StackGuards::Exposed };
            compiler.protection.stack_guards = if on { guards } else { StackGuards::None };
        }
        "stack-clash-protection" => compiler.protection.probes_stack = on,
        _ if let Some(kind) = name.strip_prefix("cf-protection") => {
            let kind = if kind.is_empty() { "=full" } else { kind };
            let bits = ["=none", "=branch", "=return", "=full"].iter().position(|&known| known == kind)?;
            let protection = &mut compiler.protection;
            (protection.marks_targets, protection.shadow_stack) = (on && bits & 1 != 0, on && bits & 2 != 0);
        }
        _ if let Some(model) = name.strip_prefix("tls-model=") => {
            front.thread_model = lathe_front::thread_model_named(model)?
        }
        "tree-vectorize" | "tree-loop-vectorize" | "vectorize" => compiler.keeps_loops_scalar = !on,
        _ if name == "lto" || name.starts_with("lto=") => compiler.carries_ir = on,
        "function-sections" => compiler.function_sections = on,
        "data-sections" => compiler.data_sections = on,
        "omit-frame-pointer" => compiler.frame_pointer = !on,
        // Treating no function as built in is a safe way not to treat that one so.
        _ if name.starts_with("builtin-") && !on => front.builtins = false,
        _ if name.starts_with("max-errors=") || name.starts_with("error-limit=") => {
            settings.preprocessor.warnings.most_errors = name.split_once('=')?.1.parse().ok()?;
        }
        _ => match name.strip_prefix("visibility=") {
            Some("default") => front.visibility = Visibility::Default,
            Some("hidden" | "internal") => front.visibility = Visibility::Hidden,
            Some("protected") => front.visibility = Visibility::Protected,
            Some(_) => return None,
            None => {}
        },
    }
    Some(())
}

impl CodeFlags {
    /// Defines the macros by which a program can tell the flags, before those of `-D` and `-U`.
    pub fn define_macros(&self, settings: &mut Settings) {
        if settings.interprets {
            // The interpreter is a processor with SSE2 alone.
            settings.compiler.front.extensions = Extensions::empty();
        }
        let lathe_pipeline::Options { level, front, protection, limits, .. } = &settings.compiler;
        let conditions = [
            ("__OPTIMIZE__", *level != Level::O0),
            ("__OPTIMIZE_SIZE__", *level == Level::Os),
            ("__NO_INLINE__", *level == Level::O0),
            ("__CHAR_UNSIGNED__", front.unsigned_char),
            ("__CRC32__", front.extensions.contains(Extensions::SSE4_2)),
        ];
        let defined = conditions.into_iter().filter(|(_, holds)| *holds);
        let mut macros: Vec<_> = defined.map(|(name, _)| MacroOption::Define(name.to_owned())).collect();
        let extensions = front.extensions.spellings().map(|name| name.to_uppercase().replace('.', "_"));
        macros.extend(extensions.map(|name| MacroOption::Define(format!("__{name}__"))));
        let control_flow = protection.control_flow();
        macros.extend((control_flow != 0).then(|| MacroOption::Define(format!("__CET__={control_flow}"))));
        let absent = [
            ("__SSE__ __SSE2__ __SSE_MATH__ __SSE2_MATH__", limits.no_sse),
            ("__linux__ __linux linux __gnu_linux__ __unix__ __unix unix", settings.platform != Platform::Linux),
        ];
        let absent = absent.into_iter().filter(|(_, holds)| *holds).flat_map(|(names, _)| names.split(' '));
        macros.extend(absent.map(|name| MacroOption::Undefine(name.to_owned())));
        let mut replace =
            |old: &str, new: String| macros.extend([MacroOption::Undefine(old.to_owned()), MacroOption::Define(new)]);
        if self.is_for_kernel {
            replace("__code_model_small__", "__code_model_kernel__".to_owned());
        }
        if front.gnu89_inline {
            replace("__GNUC_STDC_INLINE__", "__GNUC_GNU_INLINE__".to_owned());
        }
        if let Some(level) = self.pic_level {
            ["__PIC__", "__pic__"].into_iter().for_each(|name| replace(name, format!("{name}={level}")));
        }
        if !settings.preprocessor.only_standard_macros {
            settings.preprocessor.macros.splice(0..0, macros);
        }
    }
}
