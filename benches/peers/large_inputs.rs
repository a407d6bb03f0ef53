//! Writes programs that are large in one way each, and works out what they must print.
//!
//! Each pushes one number through all its parts, so none can be dropped. The text goes straight to
//! its file, because a child process starts out charged with this one's memory.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Outcome;

pub struct Program {
    pub sources: Vec<PathBuf>,
    pub result: u32,
}

/// Writes a program of so many parts into a folder.
pub type Writer = fn(&Path, u32) -> Outcome<Program>;

/// The start of every file. `seed` is volatile, so that nothing can be worked out while compiling.
const PRELUDE: &str = "int printf(const char *, ...);\nstatic volatile unsigned seed = 1;\n";

fn write_source(path: PathBuf, contents: impl FnOnce(&mut BufWriter<File>) -> Outcome<u32>) -> Outcome<Program> {
    let mut out = BufWriter::new(File::create(&path)?);
    out.write_all(PRELUDE.as_bytes())?;
    let result = contents(&mut out)?;
    out.flush()?;
    Ok(Program { sources: vec![path], result })
}

fn write_main(out: &mut impl Write, statements: &str) -> Outcome {
    Ok(writeln!(out, "int main(void) {{ unsigned x = seed; {statements} printf(\"%u\\n\", x); return 0; }}")?)
}

/// A branch and a loop, with constants of their own.
struct Step(u32);

impl Step {
    fn constant(&self) -> u32 {
        self.0.wrapping_mul(2_654_435_761) >> 8
    }

    fn text(&self) -> String {
        let (constant, shift) = (self.constant(), 1 + self.0 % 13);
        format!(
            "if (x & 4) x = x * 33 + {constant}; else x ^= x >> {shift}; \
             for (unsigned n = x & 3; n; n--) x += n * {constant} ^ x >> 9;"
        )
    }

    fn apply(&self, x: u32) -> u32 {
        let x = if x & 4 != 0 { x.wrapping_mul(33).wrapping_add(self.constant()) } else { x ^ x >> (1 + self.0 % 13) };
        (1..=x & 3).rev().fold(x, |x, n| x.wrapping_add((n * self.constant()) ^ x >> 9))
    }
}

fn after_steps(count: u32) -> u32 {
    (0..count).fold(1, |x, number| Step(number).apply(x))
}

pub fn functions(folder: &Path, count: u32) -> Outcome<Program> {
    write_source(folder.join("functions.c"), |out| {
        for number in 0..count {
            writeln!(out, "static unsigned step{number}(unsigned x) {{ {} return x; }}", Step(number).text())?;
            writeln!(out, "unsigned f{number}(unsigned x) {{ return step{number}(x); }}")?;
        }
        writeln!(out, "unsigned (*all[])(unsigned) = {{")?;
        (0..count).try_for_each(|number| writeln!(out, "f{number},"))?;
        writeln!(out, "}};")?;
        write_main(out, &format!("for (int i = 0; i < {count}; i++) x = all[i](x);"))?;
        Ok(after_steps(count))
    })
}

/// It has a variable for each step, which lives for sixteen more, and it reads and writes memory.
pub fn function(folder: &Path, count: u32) -> Outcome<Program> {
    write_source(folder.join("function.c"), |out| {
        let (mut x, mut kept, mut cells) = (1, Vec::new(), [0u32; 8]);
        writeln!(out, "unsigned cells[8];\nunsigned huge(unsigned x) {{")?;
        for number in 0..count {
            let (cell, earlier) = (number as usize % 8, number.saturating_sub(16) as usize);
            writeln!(out, "{} unsigned v{number} = x + cells[x >> 29];", Step(number).text())?;
            writeln!(out, "cells[{cell}] = x; x += v{earlier} >> 1;")?;
            x = Step(number).apply(x);
            kept.push(x.wrapping_add(cells[x as usize >> 29]));
            cells[cell] = x;
            x = x.wrapping_add(kept[earlier] >> 1);
        }
        writeln!(out, "return x; }}")?;
        write_main(out, "x = huge(x);")?;
        Ok(x)
    })
}

/// The first half of its cases are dense and the rest sparse, and it is in a loop, as an interpreter's is.
pub fn switch(folder: &Path, count: u32) -> Outcome<Program> {
    write_source(folder.join("switch.c"), |out| {
        let half = count / 2;
        writeln!(out, "unsigned huge(unsigned x, unsigned end) {{")?;
        writeln!(out, "for (unsigned i = 0; i < end; i++) switch (i < {half} ? i : i * 101) {{")?;
        for number in 0..count {
            let label = if number < half { number } else { number * 101 };
            writeln!(out, "case {label}: {} break;", Step(number).text())?;
        }
        writeln!(out, "}} return x; }}")?;
        write_main(out, &format!("x = huge(x, seed * {count});"))?;
        Ok(after_steps(count))
    })
}

pub fn table(folder: &Path, count: u32) -> Outcome<Program> {
    write_source(folder.join("table.c"), |out| {
        let mut x = 1u32;
        writeln!(out, "const struct {{ unsigned key; const char *name; double weight; }} rows[] = {{")?;
        for number in 0..count {
            let key = Step(number).constant();
            writeln!(out, "{{ {key}, \"{number}\", {}.5 }},", number % 100)?;
            x = x.wrapping_mul(31).wrapping_add(key + u32::from(number.to_string().as_bytes()[0]) + number % 100);
        }
        writeln!(out, "}};")?;
        let sum = "rows[i].key + rows[i].name[0] + (unsigned)rows[i].weight";
        write_main(out, &format!("for (int i = 0; i < {count}; i++) x = x * 31 + {sum};"))?;
        Ok(x)
    })
}

/// Each file's function ends by calling that of the next.
pub fn objects(folder: &Path, count: u32) -> Outcome<Program> {
    let write_file = |number: u32| {
        write_source(folder.join(format!("{number}.c")), |out| {
            let (step, next) = (Step(number).text(), number + 1);
            writeln!(out, "unsigned f{next}(unsigned); const char *name{number} = \"file {number}\";")?;
            let result = if next < count { format!("f{next}(x)") } else { "x".to_owned() };
            writeln!(out, "unsigned f{number}(unsigned x) {{ {step} return {result}; }}")?;
            if number == 0 {
                write_main(out, "x = f0(x);")?;
            }
            Ok(0)
        })
    };
    let files = (0..count).map(write_file).collect::<Outcome<Vec<_>>>()?;
    Ok(Program { sources: files.into_iter().flat_map(|file| file.sources).collect(), result: after_steps(count) })
}
