//! Every intrinsic from SSE to AVX2 gives what gcc's does, on random and extreme inputs.
//!
//! The list and the prototypes are read from gcc's own headers, so one that Lathe lacks fails to build.

use std::fmt::Write;

use crate::scratch::{Scratch, lacks};
use crate::support::process::has_extensions;

/// What these headers declare is also tried without AVX, where its encoding differs.
const BEFORE_AVX: &str = "xmm emm pmm tmm smm popcnt wmm";
const LATER: &str = "avx avx2 fma f16c bmi bmi2 lzcnt adx";
const OLDER_TARGET: &str = "sse4.2,aes,pclmul";
const WHOLE_TARGET: &str = "avx2,fma,f16c,bmi,bmi2,lzcnt,adx,aes,pclmul";

/// Parts of the names of those with no defined result, or none to compare. gcc's `comi` ignores NaNs.
const LEFT_OUT: &str = "undefined 128_ps256:cast 128_pd256:cast 128_si256:cast csr _MM_ prefetch monitor mwait comi";

/// Those that gcc has only as macros.
const MACROS: &str = "__m128 _mm_floor_ps(__m128);__m128d _mm_ceil_pd(__m128d);__m128 _mm_ceil_ss(__m128,__m128);\
    __m128d _mm_floor_sd(__m128d,__m128d);int _mm_test_all_ones(__m128i);int _mm_test_all_zeros(__m128i,__m128i);\
    int _mm_test_mix_ones_zeros(__m128i,__m128i);__m256 _mm256_ceil_ps(__m256);__m256d _mm256_floor_pd(__m256d)";

struct Intrinsic {
    result: String,
    name: String,
    parameters: Vec<String>,
    needs_avx: bool,
}

impl Intrinsic {
    /// Reads `result name(parameters)`.
    fn parse(prototype: &str, needs_avx: bool) -> Option<Intrinsic> {
        let (head, parameters) = prototype.trim().strip_suffix(')')?.split_once('(')?;
        let (result, name) = head.trim().rsplit_once(' ')?;
        let parameters =
            parameters.split(',').map(|it| it.trim().to_owned()).filter(|it| !["", "void"].contains(&&**it));
        let is_left_out = LEFT_OUT.split(' ').any(|parts| parts.split(':').all(|part| name.contains(part)));
        let intrinsic =
            Intrinsic { result: result.trim().into(), name: name.into(), parameters: parameters.collect(), needs_avx };
        (!is_left_out && !prototype.contains("__m64")).then_some(intrinsic)
    }

    fn immediates(&self) -> Vec<u32> {
        let name = &*self.name;
        let has = |parts: &str| parts.split(' ').any(|part| name.contains(part));
        let lanes = |bits: u32| if has("256") { 256 / bits } else { 128 / bits };
        let count = match name.rsplit_once("_epi").and_then(|it| it.1.parse().ok()) {
            _ if has("gather") => return vec![1, 2, 4, 8],
            _ if has("f128_ i128_si") && has("extract insert") => 2,
            _ if has("_cmp_") => return (0..32).collect(),
            _ if has("round cvtps_ph cvtss_sh") => return vec![0, 1, 2, 3, 4, 9, 10, 11],
            _ if has("lli_ rli_ alignr") => return vec![0, 1, 7, 15, 16, 17, 31],
            Some(bits) if has("extract insert") => lanes(bits),
            _ if has("extract_ps") => 4,
            _ if has("blend_pd permute_pd shuffle_pd") => 1 << lanes(64),
            _ if has("blend_ps blend_epi32") => 1 << lanes(32),
            _ => 256,
        };
        let mut values = Vec::from([0, 0x11, 0x1b, 0x4e, 0x64, 0xb1, 0x3d, 0xff].map(|value| value % count));
        values.sort_unstable();
        values.dedup();
        values
    }

    /// A function that calls the intrinsic, and adds its result to the sum.
    fn write_test(&self, out: &mut String, target: &str) {
        let name = &self.name;
        let is_immediate = |it: &String| it.contains("const") && it.contains("int ") && !it.contains('*');
        write!(out, "__attribute__((target(\"{target}\"))) static void test{name}(void) {{").unwrap();
        for immediate in if self.parameters.iter().any(is_immediate) { self.immediates() } else { vec![0] } {
            let arguments = self.parameters.iter().enumerate().map(|(position, parameter)| {
                let ty = Vec::from_iter(
                    parameter
                        .split(' ')
                        .filter(|it| !it.starts_with("__") || it.starts_with("__m1") || it.starts_with("__m2")),
                );
                let ty = ty.join(" ");
                match parameter {
                    _ if is_immediate(parameter) => immediate.to_string(),
                    _ if parameter.contains('*') => format!("(void *)(memory + {})", 256 + 32 * position),
                    _ if parameter.ends_with("index") => {
                        format!("*({ty} *)indices[{}]", usize::from(name.contains("_i64")))
                    }
                    _ => format!("*({ty} *)inputs[{position}]"),
                }
            });
            let call = format!("{name}({})", Vec::from_iter(arguments).join(", "));
            // Which of two NaNs comes through depends on the order of the operands, which compilers may change.
            let merges = ["add", "mul", "sub", "_dp_"].iter().any(|part| name.contains(part));
            let lane = match &*self.result {
                "__m128" | "__m256" if merges => 4,
                "__m128d" | "__m256d" if merges => 8,
                _ => 0,
            };
            match &*self.result {
                "void" => write!(out, " {call};"),
                ty => write!(out, " {{ {ty} r = {call}; _Static_assert(sizeof {call} == sizeof r, \"\"); add(&r, sizeof r, {lane}); }}"),
            }
            .unwrap();
        }
        out.push_str(" }\n");
    }
}

fn intrinsics_of_gcc(scratch: &Scratch) -> Vec<Intrinsic> {
    scratch.write("all.c", "#include <immintrin.h>\n");
    let (mut texts, mut current) = ([String::new(), String::new()], None);
    for line in scratch.succeeds("gcc -O2 -E all.c").lines() {
        if line.starts_with("# ") {
            let is_among = |list: &str| list.split(' ').any(|stem| line.contains(&format!("/{stem}intrin.h")));
            current = [BEFORE_AVX, LATER].into_iter().position(is_among);
        } else if let Some(position) = current.filter(|_| !line.starts_with('#')) {
            texts[position] += &format!("{line} ");
        }
    }
    let mut all = Vec::new();
    for (text, needs_avx) in texts.iter().zip([false, true]) {
        for definition in text.split("extern __inline").skip(1) {
            let (before, after) = definition.split_once("__attribute__").unwrap();
            let prototype = after.split_once("))").unwrap().1.split_once('{').unwrap().0;
            all.extend(Intrinsic::parse(&format!("{before} {prototype}"), needs_avx));
        }
    }
    all.extend(MACROS.split(';').filter_map(|it| Intrinsic::parse(it, it.contains("256"))));
    all
}

#[test]
fn every_intrinsic_agrees_with_gcc() {
    if lacks(&["gcc"]) || !has_extensions("every_intrinsic_agrees_with_gcc") {
        return;
    }
    let scratch = Scratch::new();
    let intrinsics = intrinsics_of_gcc(&scratch);
    assert!(intrinsics.len() > 800, "only {} were found", intrinsics.len());
    let mut program = String::from(include_str!("samples/intrinsics.c"));
    for intrinsic in &intrinsics {
        intrinsic.write_test(&mut program, if intrinsic.needs_avx { WHOLE_TARGET } else { OLDER_TARGET });
    }
    let runs: String = intrinsics.iter().map(|it| format!("run(\"{0}\", test{0});\n", it.name)).collect();
    scratch.write("p.c", format!("{program}int main(void) {{\n{runs}}}\n"));
    scratch.succeeds("gcc -O1 -w -fno-strict-aliasing p.c -o expected");
    let expected = scratch.succeeds("./expected");
    for flags in ["-O0", "-O2", "-O0 -march=skylake", "-O2 -march=skylake"] {
        scratch.succeeds(&format!("lathe-cc {flags} --verify-ir -fno-strict-aliasing p.c -o p"));
        let output = scratch.succeeds("./p");
        let wrong = Vec::from_iter(expected.lines().zip(output.lines()).filter(|(one, other)| one != other));
        assert!(output == expected, "{flags}: {wrong:#?}");
    }
}
