//! Certificates that `openssl` makes for one test.

use std::{path::Path, process::Command};

/// Writes `NAME.crt` and `NAME.key`: a root, which is also good as the self-signed certificate of 127.0.0.1.
pub fn root(folder: &Path, name: &str) {
    request(folder, name, "-addext basicConstraints=critical,CA:TRUE");
}

/// Writes `NAME.crt` and `NAME.key`, signed by `root` for 127.0.0.1 and for no host name.
pub fn signed(folder: &Path, name: &str, root: &str) {
    request(folder, name, &format!("-addext basicConstraints=CA:FALSE -CA {root}.crt -CAkey {root}.key"));
}

fn request(folder: &Path, name: &str, flags: &str) {
    // With no configuration, since the system's may add extensions of its own.
    let line = format!(
        "req -config /dev/null -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} \
         -keyout {name}.key -out {name}.crt -addext subjectAltName=IP:127.0.0.1 {flags}"
    );
    let output = Command::new("openssl").args(line.split_whitespace()).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
