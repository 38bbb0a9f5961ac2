//! A PostgreSQL and a PgBouncer of one test's own, on loopback.

use std::{
    fs::{self, File},
    net::{TcpListener, TcpStream},
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command},
};

use tempfile::TempDir;

use crate::certificates;

pub const PASSWORD: &str = "p@ss/%41 word";

/// It has the database `shelf`, whose owner `shelf` signs in by password, and `holder`, who does so by certificate.
pub struct Cluster {
    pub port: u16,
    pub folder: TempDir,
    programs: PathBuf,
    /// The user and the group that the servers run as, since both refuse root.
    owner: Option<(u32, u32)>,
    poolers: Vec<Child>,
}

impl Cluster {
    /// `certificate` is `server`, which `root` signed, or the self-signed `root` itself. With none there is no TLS.
    pub fn start(certificate: Option<&str>) -> Self {
        let scripts = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/lib/postgres.sh");
        let programs = output(Command::new("bash").args(["-c", "source \"$0\"; postgres_bin", scripts])).into();
        let id = |arguments: &[&str]| output(Command::new("id").args(arguments)).parse::<u32>().unwrap();
        let owner = (id(&["-u"]) == 0).then(|| (id(&["-u", "postgres"]), id(&["-g", "postgres"])));
        let cluster = Self { port: free_port(), folder: TempDir::new().unwrap(), programs, owner, poolers: Vec::new() };

        let folder = cluster.folder.path();
        certificates::root(folder, "root");
        certificates::root(folder, "other-root");
        certificates::signed(folder, "server", "root");
        certificates::signed(folder, "holder", "root");
        if let Some((user, group)) = owner {
            output(Command::new("chown").args(["-R", &format!("{user}:{group}")]).arg(folder));
        }
        output(cluster.program("initdb").args("-D data -U postgres -E UTF8 --locale=C --no-sync".split(' ')));

        let mut settings = format!("port = {}\nlisten_addresses = '127.0.0.1'\nfsync = off\n", cluster.port);
        settings += &format!("unix_socket_directories = '{}'\n", folder.display());
        let mut access = "local all all trust\nhost all shelf 127.0.0.1/32 scram-sha-256\n".to_owned();
        if let Some(name) = certificate {
            settings += &format!("ssl = on\nssl_cert_file = '../{name}.crt'\nssl_key_file = '../{name}.key'\n");
            settings += "ssl_ca_file = '../root.crt'\n";
            access += "hostssl all holder 127.0.0.1/32 cert\n";
        }
        fs::write(folder.join("data/postgresql.conf"), settings).unwrap();
        fs::write(folder.join("data/pg_hba.conf"), access).unwrap();
        cluster.resume();
        cluster.sql("postgres", &format!("CREATE ROLE shelf LOGIN PASSWORD '{PASSWORD}'"));
        cluster.sql("postgres", "CREATE ROLE holder LOGIN IN ROLE shelf");
        cluster.sql("postgres", "CREATE DATABASE shelf OWNER shelf");
        cluster
    }

    /// Starts PgBouncer with its defaults and `settings`, and gives its port.
    pub fn pooler(&mut self, settings: &str) -> u16 {
        let port = free_port();
        let folder = self.folder.path();
        let file = format!(
            "[databases]\nshelf = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
             unix_socket_dir = {}\nauth_type = scram-sha-256\nauth_file = users\n{settings}\n",
            self.port,
            folder.display()
        );
        fs::write(folder.join("pooler.ini"), file).unwrap();
        fs::write(folder.join("users"), format!("\"shelf\" \"{PASSWORD}\"\n")).unwrap();
        let mut pooler = self.as_owner(Path::new("pgbouncer"));
        pooler.env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin").arg("pooler.ini");
        self.poolers.push(pooler.stderr(File::create(folder.join("pooler.log")).unwrap()).spawn().unwrap());
        for _ in 0..1200 {
            if TcpStream::connect(("127.0.0.1", port)).is_ok() {
                return port;
            }
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        panic!("{}", fs::read_to_string(folder.join("pooler.log")).unwrap());
    }

    /// Runs a statement as the superuser, and gives its result.
    pub fn sql(&self, database: &str, statement: &str) -> String {
        let mut psql = self.program("psql");
        psql.args(["-XAt", "-U", "postgres", "-p", &self.port.to_string(), "-d", database, "-c", statement]);
        output(psql.arg("-h").arg(self.folder.path()))
    }

    pub fn program(&self, name: &str) -> Command {
        self.as_owner(&self.programs.join(name))
    }

    pub fn resume(&self) {
        output(self.program("pg_ctl").args(["-D", "data", "-l", "log", "-w", "start"]));
    }

    pub fn crash(&self) {
        let _ = self.program("pg_ctl").args(["-D", "data", "-m", "immediate", "stop"]).output();
    }

    fn as_owner(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("HOME", self.folder.path());
        if let Some((user, group)) = self.owner {
            command.uid(user).gid(group);
        }
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for pooler in &mut self.poolers {
            let _ = pooler.kill();
            let _ = pooler.wait();
        }
        self.crash();
    }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}
