//! Random structures and signatures, with the caller built by one compiler and the callee by the other.
//!
//! Each side checks every scalar that it receives. Both also list the size and alignment of each type,
//! and the bytes that each member occupies, and the lists must be equal.

use std::fmt::Write;
use std::process::Command;
use std::time::Duration;

use fastrand::Rng;

use crate::runner::*;
use crate::support::process::run_successfully;

const RECORDS: usize = 40;
const FUNCTIONS: usize = 50;
const LIMIT: Duration = Duration::from_secs(60);

const INTEGERS: [(&str, u32); 10] = [
    ("_Bool", 1),
    ("signed char", 8),
    ("unsigned char", 8),
    ("short", 16),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long", 64),
    ("unsigned long", 64),
    ("__int128", 128),
];
const REALS: [&str; 7] = ["float", "float", "float", "double", "double", "double", "long double"];
const COMPLEXES: [&str; 3] = ["float _Complex", "double _Complex", "long double _Complex"];

/// A type, and the path to each scalar in it that is given a value.
#[derive(Clone)]
struct Type {
    name: String,
    scalars: Vec<Scalar>,
    /// It is not changed by the default argument promotions.
    suits_ellipsis: bool,
}

#[derive(Clone)]
struct Scalar {
    path: String,
    value: String,
}

struct Generator {
    random: Rng,
    records: Vec<Type>,
    header: String,
    /// Statements that describe the layouts.
    layouts: String,
    caller: String,
    callee: String,
}

pub fn run() -> Result<String, String> {
    let count = for_each_seed(seeds(14, 100), check)?.len();
    Ok(format!("{} signatures and {} layouts agree with gcc, both ways", count * FUNCTIONS, count * RECORDS))
}

fn check(seed: u64) -> Result<(), String> {
    let folder = kept_folder(&format!("abi/{seed}"));
    for (side, text) in ["caller", "callee"].into_iter().zip(generate(seed)) {
        std::fs::write(folder.join(format!("{side}.c")), text).map_err(|error| error.to_string())?;
        run_successfully(Command::new("gcc").current_dir(&folder).args(["-w", "-O1", "-c", &format!("{side}.c")]))?;
    }
    for level in LEVELS {
        for files in [["caller.c", "callee.o"], ["caller.o", "callee.c"]] {
            let outcome = Outcome::of(checked_compiler(level).current_dir(&folder).args(files), LIMIT);
            outcome.output().map_err(|error| format!("{folder:?} {level} {files:?}: {error}"))?;
        }
    }
    std::fs::remove_dir_all(folder).map_err(|error| error.to_string())
}

const PRELUDE: &str = r#"
int printf(const char *, ...);
void exit(int);
void *memset(void *, int, unsigned long);
#define CHECK(c) ((c) ? (void)0 : (printf("%s:%d: %s\n", __FILE__, __LINE__, #c), exit(1)))
typedef int integers __attribute__((vector_size(16)));
typedef float pair __attribute__((vector_size(8)));
int layouts(unsigned long *);
static unsigned long hash(const void *object, unsigned long size) {
    unsigned long sum = 0;
    for (unsigned long i = 0; i < size; i++) sum = sum * 31 + ((const unsigned char *)object)[i];
    return sum;
}
"#;

fn generate(seed: u64) -> [String; 2] {
    let (header, random) = (PRELUDE.to_owned(), Rng::with_seed(seed));
    let [layouts, caller, callee]: [String; 3] = Default::default();
    let mut generator = Generator { random, records: Vec::new(), header, layouts, caller, callee };
    (0..RECORDS).for_each(|_| generator.add_record());
    (0..FUNCTIONS).for_each(|number| generator.add_function(number));
    let Generator { header, layouts, caller, callee, .. } = generator;
    let describe = format!("(unsigned long *out) {{\nint n = 0;\n{layouts}return n;\n}}\n");
    let compare = "static unsigned long ours[9999], theirs[9999];\nlayouts(theirs);\n\
        for (int i = own_layouts(ours); i--;) if (ours[i] != theirs[i]) return printf(\"layout %d\\n\", i);";
    [
        format!("{header}static int own_layouts{describe}int main(void) {{\n{compare}\n{caller}}}\n"),
        format!("{header}int layouts{describe}{callee}"),
    ]
}

impl Type {
    fn scalar(name: &str, value: String, suits_ellipsis: bool) -> Type {
        Type { name: name.into(), scalars: vec![Scalar { path: String::new(), value }], suits_ellipsis }
    }

    fn scalars_at(&self, prefix: String) -> impl Iterator<Item = Scalar> {
        self.scalars.iter().map(move |it| Scalar { path: format!("{prefix}{}", it.path), value: it.value.clone() })
    }

    fn define(&self, variable: &str) -> String {
        let assignments = self.scalars_at(variable.into()).map(|it| format!(" {} = {};", it.path, it.value));
        format!("{} {variable};{}\n", self.name, assignments.collect::<String>())
    }

    fn verify(&self, variable: &str) -> String {
        self.scalars_at(variable.into()).map(|it| format!("CHECK({} == {});\n", it.path, it.value)).collect()
    }
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn any_type(&mut self) -> Type {
        let number = self.random.u32(1..9999);
        match self.random.u32(..20) {
            0..6 if !self.records.is_empty() => self.records[self.random.usize(..self.records.len())].clone(),
            0..12 => {
                let (name, bits) = self.pick(&INTEGERS);
                Type::scalar(
                    name,
                    format!("({name})((unsigned __int128){:#x}u * 0x1234567)", self.random.u64(..)),
                    bits >= 32,
                )
            }
            12..18 => {
                let name = self.pick(&REALS);
                Type::scalar(name, format!("{number}.25"), name != "float")
            }
            18 => Type::scalar(self.pick(&COMPLEXES), format!("({number}.5 + 3.0i)"), true),
            _ => {
                let (name, lanes) = self.pick(&[("integers", 4u32), ("pair", 2)]);
                let lane = |lane: u32| Scalar { path: format!("[{lane}]"), value: (number + lane).to_string() };
                Type { name: name.into(), scalars: (0..lanes).map(lane).collect(), suits_ellipsis: true }
            }
        }
    }

    /// A member's declaration and scalars.
    fn member(&mut self, name: &str) -> (String, Vec<Scalar>) {
        let attribute = match self.random.u32(..25) {
            0 => " __attribute__((packed))".into(),
            1 => format!(" __attribute__((aligned({})))", 1 << self.random.u32(..6)),
            _ => String::new(),
        };
        if self.random.u32(..4) == 0 {
            let (ty, bits) = self.pick(&INTEGERS);
            let width = self.random.u32(..=bits);
            if width == 0 || self.random.u32(..8) == 0 {
                return (format!("{ty} : {};", self.pick(&[0, width])), Vec::new());
            }
            let value = self.random.u64(..1u64 << (width - 1).min(62)).max((width == 1 && !is_signed(ty)).into());
            let scalar = Scalar { path: format!(".{name}"), value: value.to_string() };
            return (format!("{ty} {name} : {width}{attribute};"), vec![scalar]);
        }
        let ty = std::iter::repeat_with(|| self.any_type()).find(|ty| ty.scalars.len() <= 4).expect("endless");
        if self.random.u32(..6) > 0 {
            return (format!("{} {name}{attribute};", ty.name), ty.scalars_at(format!(".{name}")).collect());
        }
        let length = self.random.usize(..4);
        let scalars = (0..length).flat_map(|index| ty.scalars_at(format!(".{name}[{index}]")));
        (format!("{} {name}[{length}]{attribute};", ty.name), scalars.collect())
    }

    fn add_record(&mut self) {
        let kind = self.pick(&["struct", "struct", "struct", "union"]);
        let name = format!("{kind} r{}", self.records.len());
        let count = self.pick(&[0, 1, 1, 2, 2, 2, 2, 3, 3, 4, 5, 8]);
        let (declarations, mut members): (String, Vec<_>) = (0..count).map(|it| self.member(&format!("m{it}"))).unzip();
        let definition = format!("{name} {{ {declarations} }}");
        self.header += &match self.random.u32(..14) {
            0 => format!("{definition} __attribute__((packed));\n"),
            1 => format!("{definition} __attribute__((aligned({})));\n", 1 << self.random.u32(..7)),
            2 => format!("#pragma pack({})\n{definition};\n#pragma pack()\n", 1 << self.random.u32(..5)),
            _ => format!("{definition};\n"),
        };
        writeln!(self.layouts, "out[n++] = sizeof({name}); out[n++] = __alignof__({name});").unwrap();
        for Scalar { path, value } in members.iter().filter_map(|scalars| scalars.last()) {
            // A static object has no stray bytes, not even in the padding of a `long double`.
            let object = format!("static {name} r; r{path} = {value};");
            writeln!(self.layouts, "{{ {object} out[n++] = hash(&r, sizeof r); }}").unwrap();
        }
        if kind == "union" && count > 0 {
            members = vec![self.pick(&members)];
        }
        self.records.push(Type { name, scalars: members.concat(), suits_ellipsis: true });
    }

    fn add_function(&mut self, number: usize) {
        let result = self.any_type();
        let mut types: Vec<Type> = (0..self.random.usize(1..14)).map(|_| self.any_type()).collect();
        let is_variadic = self.random.u32(..4) == 0;
        let named = if is_variadic { self.random.usize(1..=types.len()) } else { types.len() };
        let unnamed: Vec<Type> = types.drain(named..).filter(|ty| ty.suits_ellipsis).collect();
        types.extend(unnamed);
        let parameters = types[..named].iter().enumerate().map(|(at, ty)| format!("{} a{at}", ty.name));
        let parameters: Vec<String> = parameters.chain(is_variadic.then(|| "...".into())).collect();
        let signature = format!("{} f{number}({})", result.name, parameters.join(", "));
        writeln!(self.header, "{signature};").unwrap();
        writeln!(self.callee, "{signature} {{").unwrap();
        if is_variadic {
            writeln!(self.callee, "__builtin_va_list list; __builtin_va_start(list, a{});", named - 1).unwrap();
        }
        self.caller += "{\n";
        for (at, ty) in types.iter().enumerate() {
            if at >= named {
                writeln!(self.callee, "{0} a{at} = __builtin_va_arg(list, {0});", ty.name).unwrap();
            }
            self.callee += &ty.verify(&format!("a{at}"));
            self.caller += &ty.define(&format!("a{at}"));
        }
        writeln!(self.callee, "{}return r;\n}}", result.define("r")).unwrap();
        let arguments: Vec<String> = (0..types.len()).map(|at| format!("a{at}")).collect();
        writeln!(self.caller, "{} r = f{number}({});\n{}}}", result.name, arguments.join(", "), result.verify("r"))
            .unwrap();
    }
}

fn is_signed(ty: &str) -> bool {
    !ty.starts_with("unsigned") && ty != "_Bool"
}
