//! `lathe-ar`, beside GNU `ar`.

use crate::scratch::{Scratch, lacks, returning};

fn with_objects() -> Scratch {
    let scratch = Scratch::with_start();
    scratch.assemble("a", &returning("main", 1));
    scratch.assemble("b", ".comm shared, 4; .weak optional\nhidden: optional: jmp undefined");
    scratch.assemble("a_name_too_long_for_the_header", &returning("other", 3));
    scratch.write("odd.txt", "three");
    scratch
}

#[test]
fn members_are_added_replaced_moved_and_deleted() {
    let scratch = with_objects();
    let members = |edit: &str| {
        scratch.succeeds(&format!("lathe-ar {edit}"));
        scratch.succeeds("lathe-ar t x.a").replace('\n', " ")
    };
    assert_eq!(members("rcs x.a a.o b.o"), "a.o b.o ");
    scratch.assemble("a", &returning("main", 2));
    assert_eq!(members("r x.a odd.txt a.o"), "a.o b.o odd.txt ");
    assert_eq!(scratch.link_and_run("x.a"), Some(2));
    assert_eq!(members("mb a.o x.a odd.txt"), "odd.txt a.o b.o ");
    assert_eq!(members("q x.a a.o"), "odd.txt a.o b.o a.o ");
    assert_eq!(members("d x.a a.o"), "odd.txt b.o a.o ");
    assert_eq!(scratch.succeeds("lathe-ar p x.a odd.txt"), "three");
    scratch.fails("lathe-ar x x.a absent.o", &["x.a has no member absent.o"]);
    scratch.fails("lathe-ar r a.o b.o", &["a.o: not an archive"]);
}

#[test]
fn extraction_gives_the_files_back() {
    let scratch = with_objects();
    scratch.succeeds("lathe-ar rc x.a odd.txt a_name_too_long_for_the_header.o");
    let before = scratch.files();
    scratch.succeeds("rm odd.txt a_name_too_long_for_the_header.o");
    scratch.succeeds("lathe-ar x x.a");
    assert!(scratch.files() == before);
}

#[test]
fn under_the_name_ranlib_it_writes_the_index() {
    let scratch = with_objects();
    scratch.succeeds("lathe-ar rcS x.a a.o");
    scratch.fails("lathe-ld start.o x.a", &["x.a: the archive has no symbol index"]);
    std::os::unix::fs::symlink(crate::support::process::lathe_path("lathe-ar"), scratch.path("ranlib")).unwrap();
    scratch.succeeds("./ranlib x.a");
    assert_eq!(scratch.link_and_run("x.a"), Some(1));
}

#[test]
fn an_archive_has_the_bytes_that_gnu_ar_gives_it() {
    if lacks(&["ar"]) {
        return;
    }
    let scratch = with_objects();
    let members = "a.o odd.txt a_name_too_long_for_the_header.o b.o";
    scratch.succeeds(&format!("lathe-ar rcs ours.a {members}"));
    scratch.succeeds(&format!("ar rcsD theirs.a {members}"));
    scratch.assert_same("ours.a", "theirs.a");
}

#[test]
fn dates_are_kept_only_on_request() {
    let scratch = Scratch::with("m", "old");
    scratch.succeeds("touch -d @1000000000 m");
    scratch.succeeds("lathe-ar rcUD plain.a m");
    assert_eq!(scratch.succeeds("lathe-ar tv plain.a"), "rw-r--r-- 0/0      3 Jan  1 00:00 1970 m\n");
    scratch.succeeds("lathe-ar rcU x.a m");
    scratch.succeeds("lathe-ar s x.a");
    assert_eq!(scratch.succeeds("lathe-ar tv x.a"), "rw-r--r-- 0/0      3 Sep  9 01:46 2001 m\n");
    scratch.write("m", "new");
    scratch.succeeds("touch -d @1000000000 m");
    assert_eq!(scratch.succeeds("lathe-ar ruvU x.a m"), "");
    scratch.succeeds("touch -d @1000000001 m");
    assert_eq!(scratch.succeeds("lathe-ar ruvU x.a m"), "r - m\n");
    scratch.succeeds("lathe-ar xo x.a");
    assert_eq!((scratch.text("m"), scratch.succeeds("stat -c %Y m")), ("new".into(), "1000000001\n".into()));
}
