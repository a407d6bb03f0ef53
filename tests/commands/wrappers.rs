//! ccache and distcc, in front of `lathe-cc`.

use std::fs::{self, Permissions};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::scratch::{HELLO, Scratch, lacks};
use crate::support::process::{lathe_path, run_successfully};

#[test]
fn ccache_hits_on_a_second_build() {
    if lacks(&["ccache"]) {
        return;
    }
    let scratch = Scratch::with("p.c", HELLO);
    let ccache = |line: &str| {
        let mut command = scratch.command(&format!("ccache {line}"));
        run_successfully(command.env("CCACHE_DIR", scratch.path("cache"))).unwrap().stdout
    };
    scratch.succeeds("lathe-cc -O2 -c p.c -o plain.o");
    for object in ["first.o", "second.o"] {
        ccache(&format!("{} -O2 -c p.c -o {object}", lathe_path("lathe-cc").display()));
        scratch.assert_same("plain.o", object);
    }
    let statistics = ccache("--print-stats");
    let count = |name: &str| statistics.lines().find_map(|line| line.strip_prefix(name)?.trim().parse::<u32>().ok());
    assert_eq!(count("cache_miss"), Some(1), "{statistics}");
    assert_eq!(count("direct_cache_hit").unwrap() + count("preprocessed_cache_hit").unwrap(), 1, "{statistics}");
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn distcc_gives_the_local_object() {
    if lacks(&["distcc", "distccd"]) {
        return;
    }
    // A server that root starts becomes another user, who must be able to run the compiler.
    let scratch = Scratch::with("p.c", HELLO);
    fs::set_permissions(scratch.path(""), Permissions::from_mode(0o755)).unwrap();
    scratch.succeeds(&format!("cp {} lathe-cc", lathe_path("lathe-cc").display()));
    let compiler = scratch.path("lathe-cc").display().to_string();
    scratch.write("allowed", format!("{compiler}\n"));

    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap();
    let flags = "--daemon --no-detach --no-fork --log-stderr --listen 127.0.0.1 --allow 127.0.0.1";
    let mut server = scratch.command(&format!("distccd {flags} --port {}", address.port()));
    let _server = Server(server.env("DISTCC_CMDLIST", scratch.path("allowed")).stderr(Stdio::null()).spawn().unwrap());
    let is_listening = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        TcpStream::connect(address).is_ok()
    });
    assert!(is_listening);

    for flags in ["-O0", "-O2 -fPIC"] {
        let mut client = scratch.command(&format!("distcc {compiler} {flags} -c p.c -o remote.o"));
        client.env("DISTCC_HOSTS", address.to_string()).env("DISTCC_DIR", scratch.path(""));
        run_successfully(client.env("DISTCC_FALLBACK", "0").env("DISTCC_SKIP_LOCAL_RETRY", "1")).unwrap();
        scratch.succeeds(&format!("lathe-cc {flags} -c p.c -o local.o"));
        scratch.assert_same("local.o", "remote.o");
    }
}
