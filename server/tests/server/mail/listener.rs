//! An SMTP server on loopback, which notes each command and whether it came encrypted.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    path::Path,
    sync::{Arc, Mutex},
};

use rustls::{
    ServerConfig, ServerConnection, StreamOwned,
    crypto::CryptoProvider,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offers {
    NoTls,
    StartTls,
    TlsAtOnce,
}

#[derive(Clone)]
pub struct Listener {
    pub address: SocketAddr,
    offers: Offers,
    tls: Arc<ServerConfig>,
    /// Such as `clear EHLO a.example` or `tls DATA`.
    heard: Arc<Mutex<Vec<String>>>,
    /// A command, and what it gets in place of the usual reply.
    refusal: Arc<Mutex<(&'static str, &'static str)>>,
}

impl Listener {
    /// Its certificate is `mail.crt` in `folder`.
    pub fn start(folder: &Path, offers: Offers) -> Self {
        // Making a client installs the process's TLS provider.
        drop(service::http_client());
        let provider = CryptoProvider::get_default().unwrap().clone();
        let certificate = CertificateDer::from_pem_file(folder.join("mail.crt")).unwrap();
        let key = PrivateKeyDer::from_pem_file(folder.join("mail.key")).unwrap();
        let tls = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
        let tls = tls.with_no_client_auth().with_single_cert(vec![certificate], key).unwrap();
        let socket = TcpListener::bind("127.0.0.1:0").unwrap();
        let listener = Self {
            address: socket.local_addr().unwrap(),
            offers,
            tls: tls.into(),
            heard: Arc::default(),
            refusal: Arc::default(),
        };
        let serving = listener.clone();
        std::thread::spawn(move || {
            for stream in socket.incoming().flatten() {
                let serving = serving.clone();
                std::thread::spawn(move || serving.serve(stream));
            }
        });
        listener
    }

    /// The commands so far that contain `part`.
    pub fn heard(&self, part: &str) -> Vec<String> {
        self.heard.lock().unwrap().iter().filter(|line| line.contains(part)).cloned().collect()
    }

    pub fn refuse(&self, command: &'static str, reply: &'static str) {
        *self.refusal.lock().unwrap() = (command, reply);
    }

    fn serve(&self, mut stream: TcpStream) -> io::Result<()> {
        const GREETING: &[u8] = b"220 mail.test ESMTP\r\n";
        if self.offers != Offers::TlsAtOnce {
            stream.write_all(GREETING)?;
            self.converse(&mut stream, "clear")?;
        }
        let mut stream = StreamOwned::new(ServerConnection::new(self.tls.clone()).unwrap(), stream);
        if self.offers == Offers::TlsAtOnce {
            stream.write_all(GREETING)?;
        }
        self.converse(stream, "tls")
    }

    /// Ends well only at STARTTLS.
    fn converse(&self, stream: impl Read + Write, channel: &str) -> io::Result<()> {
        let may_upgrade = self.offers == Offers::StartTls && channel == "clear";
        let mut stream = BufReader::new(stream);
        loop {
            let line = next_line(&mut stream)?;
            let (refused, refusal) = *self.refusal.lock().unwrap();
            let reply = match line.split(' ').next().unwrap() {
                command if command == refused => &format!("{refusal}\r\n"),
                "EHLO" if may_upgrade => "250-mail.test\r\n250-STARTTLS\r\n250 AUTH PLAIN\r\n",
                "EHLO" => "250-mail.test\r\n250 AUTH PLAIN\r\n",
                "STARTTLS" if may_upgrade => return stream.get_mut().write_all(b"220 Go on\r\n"),
                "AUTH" => "235 Welcome\r\n",
                "DATA" => {
                    stream.get_mut().write_all(b"354 Go on\r\n")?;
                    while next_line(&mut stream)? != "." {}
                    "250 Queued\r\n"
                }
                "MAIL" | "RCPT" | "NOOP" => "250 OK\r\n",
                "QUIT" => "221 Bye\r\n",
                _ => "500 Unknown command\r\n",
            };
            self.heard.lock().unwrap().push(format!("{channel} {line}"));
            stream.get_mut().write_all(reply.as_bytes())?;
        }
    }
}

fn next_line(stream: &mut impl BufRead) -> io::Result<String> {
    stream.lines().next().unwrap_or_else(|| Err(io::ErrorKind::UnexpectedEof.into()))
}
