use std::fs;
use std::io::{BufRead, BufReader, BufWriter, Seek, SeekFrom, Write};

fn main() -> std::io::Result<()> {
    fs::create_dir_all("outer/inner")?;
    let mut file = BufWriter::new(fs::File::create("outer/inner/lines")?);
    (0..3000).try_for_each(|number| writeln!(file, "line {}", number * number))?;
    drop(file);
    println!("{}", fs::copy("outer/inner/lines", "outer/copy")?);
    let mut file = BufReader::new(fs::File::open("outer/copy")?);
    file.seek(SeekFrom::End(-30))?;
    println!("{:?}", file.lines().collect::<Result<Vec<_>, _>>()?);
    let mut entries: Vec<_> = fs::read_dir("outer")?.flatten().map(|entry| (entry.path(), entry.path().is_dir())).collect();
    entries.sort();
    println!("{entries:?} {}", fs::read("outer/none").unwrap_err());
    let output = std::process::Command::new("/bin/sh").args(["-c", "echo $WORD; exit 3"]).env("WORD", "child").output()?;
    println!("{output:?} {}", std::env::args().count());
    fs::remove_dir_all("outer")?;
    fs::metadata("outer").map(drop)
}
