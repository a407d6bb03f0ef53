//! The pages of the study commands, in a browser. The tests themselves are in `tests/page/`.

use std::path::Path;
use std::process::Command;

use crate::scratch::lacks;
use crate::support::process;

#[test]
fn the_pages_work_in_chromium() {
    let folder = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/page"));
    if lacks(&["node", "chromium"]) {
        return;
    }
    if !folder.join("node_modules/playwright-core").exists() {
        return process::announce_missing("the_pages_work_in_chromium", "playwright-core ('npm ci' in tests/page)");
    }
    let mut node = Command::new("node");
    node.current_dir(folder).arg("--test").env("LATHE", process::lathe_path("lathe"));
    let finished = process::run(node.env("CHROMIUM", process::find_program("chromium").unwrap()), "").unwrap();
    assert!(finished.status.success(), "{}{}", finished.stdout, finished.stderr);
}
