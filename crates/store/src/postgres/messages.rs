//! The few messages of PostgreSQL's protocol that the relay reads or writes.

use std::io;

use tokio::io::{AsyncRead, AsyncReadExt};

/// The request for TLS: its length, and the code 80877103.
pub const TLS_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];
/// PostgreSQL's own limit.
const LONGEST_STARTUP: usize = 10_000;

/// A client's first message.
pub struct Startup {
    version: u32,
    parameters: Vec<(String, String)>,
}

impl Startup {
    pub async fn read(client: &mut (impl AsyncRead + Unpin)) -> io::Result<Self> {
        let length = client.read_u32().await? as usize;
        if !(8..=LONGEST_STARTUP).contains(&length) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let version = client.read_u32().await?;
        let mut bytes = vec![0; length - 8];
        client.read_exact(&mut bytes).await?;
        let text = String::from_utf8(bytes).map_err(io::Error::other)?;
        let mut fields = text.split('\0').map(str::to_owned);
        let next_pair = || fields.next().filter(|name| !name.is_empty()).zip(fields.next());
        Ok(Self { version, parameters: std::iter::from_fn(next_pair).collect() })
    }

    /// Gives the parameter `value`, or removes it. Gives back the value that it had.
    pub fn replace(&mut self, name: &str, value: Option<&str>) -> Option<String> {
        let place = self.parameters.iter().position(|(known, _)| known == name);
        let before = place.map(|place| self.parameters.remove(place).1);
        self.parameters.extend(value.map(|value| (name.to_owned(), value.to_owned())));
        before
    }

    pub fn bytes(&self) -> Vec<u8> {
        let fields: String = self.parameters.iter().map(|(name, value)| format!("{name}\0{value}\0")).collect();
        with_length(&[&self.version.to_be_bytes(), fields.as_bytes(), b"\0"].concat())
    }
}

/// An error as a server sends it, which is how sqlx learns why the relay has no connection for it.
pub fn refusal(cause: &io::Error) -> Vec<u8> {
    // sqlx tries again after "cannot connect now", as it does when its own connection is refused.
    let code = if cause.kind() == io::ErrorKind::ConnectionRefused { "57P03" } else { "08001" };
    let fields = format!("SFATAL\0C{code}\0M{}\0\0", cause.to_string().replace('\0', ""));
    [b"E".as_slice(), &with_length(fields.as_bytes())].concat()
}

fn with_length(body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 4).to_be_bytes(), body].concat()
}
