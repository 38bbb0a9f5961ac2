//! The content of skills' files. It is stored under its hash, once for an organization however many versions share it.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{Error, OrgId, PromptId, Result, Timestamp, limits, phrase, skill::SkillFile};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};
use store::{Conn, Sql, sql};

use super::Prompt;
use crate::{
    Admin, Member,
    base::{now, off_thread},
};

const PART_BYTES: usize = 512 * 1024;
/// How long an upload waits for the save that uses it. An editor's draft can be left over a holiday.
const UPLOAD_LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);

#[derive(Debug, Serialize, Deserialize)]
pub struct FilePart {
    sha256: String,
    number: i64,
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    bytes: Vec<u8>,
}

fn to_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

/// A file with no path yet, and its content. An empty one has one part too.
/// A browser does not tell which files may be run, so until we know better that is any script.
pub fn in_parts(content: &[u8]) -> (SkillFile, Vec<FilePart>) {
    let sha256 = format!("{:x}", Sha256::digest(content));
    let pieces = content.chunks(PART_BYTES).chain(content.is_empty().then_some(content));
    let part = |(number, bytes): (i64, &[u8])| FilePart { sha256: sha256.clone(), number, bytes: bytes.to_vec() };
    let parts = (0..).zip(pieces).map(part).collect();
    (
        SkillFile { sha256, size: content.len() as u64, executable: content.starts_with(b"#!"), path: String::new() },
        parts,
    )
}

impl FilePart {
    pub async fn store(self, tx: &mut Conn, org: OrgId) -> Result<()> {
        let insert =
            "INSERT INTO file_parts (organization_id, sha256, part, stored_at, bytes) VALUES ($1, $2, $3, $4, $5)
                      ON CONFLICT DO NOTHING";
        sql!(insert, org, self.sha256, self.number, now(), self.bytes).execute(tx).await.map(drop)
    }
}

impl Admin {
    /// Keeps content for a save to name by its hash.
    pub async fn upload_file(&self, content: Vec<u8>) -> Result<SkillFile> {
        if content.len() as u64 > limits::SKILL_FILE_BYTES {
            return Err(Error::too_large("file", phrase!(skill.upload_too_large)));
        }
        let (file, parts) = off_thread(move || in_parts(&content)).await?;
        let mut tx = self.begin().await?;
        let long_ago = Timestamp(now().0 - UPLOAD_LIFETIME.as_millis() as i64);
        remove_unused(&mut tx, self.org_id(), sql!("stored_at < $1", long_ago)).await?;
        for part in parts {
            part.store(&mut tx, self.org_id()).await?;
        }
        let renew = "UPDATE file_parts SET stored_at = $3 WHERE organization_id = $1 AND sha256 = $2";
        sql!(renew, self.org_id(), file.sha256, now()).execute(&mut tx).await?;
        tx.commit().await.map(|()| file)
    }

    /// Gives each file the size of the content that it names.
    pub(crate) async fn measure_files(&self, tx: &mut Conn, files: &mut [SkillFile]) -> Result<()> {
        let select = "SELECT sum(octet_length(bytes)) FROM file_parts WHERE organization_id = $1 AND sha256 = $2";
        for file in files.iter_mut().take(limits::SKILL_FILES) {
            let size: Option<i64> = sql!(select, self.org_id(), file.sha256.replace('\0', "?")).one(tx).await?;
            let unknown = || Error::invalid("files", phrase!(skill.not_uploaded, path = file.path));
            file.size = size.ok_or_else(unknown)?.unsigned_abs();
        }
        Ok(())
    }
}

impl Member {
    /// `skill` is one that this member was given, which is what lets them read it.
    pub async fn skill_file(&self, skill: &Prompt, path: &str) -> Result<Vec<u8>> {
        let file = skill.details.files.iter().find(|file| file.path == path).ok_or_else(no_such_file)?;
        self.file_content(file).await
    }

    /// It looks past row security, or a download would break when its skill is published anew meanwhile.
    pub(crate) async fn file_content(&self, file: &SkillFile) -> Result<Vec<u8>> {
        content(&mut self.service.db.read_as_system().await?, self.org_id(), &file.sha256).await
    }
}

pub async fn content(conn: &mut Conn, org: OrgId, sha256: &str) -> Result<Vec<u8>> {
    let select = "SELECT bytes FROM file_parts WHERE organization_id = $1 AND sha256 = $2 ORDER BY part";
    let parts: Vec<Vec<u8>> = sql!(select, org, sha256).all(conn).await?;
    if parts.is_empty() { Err(no_such_file()) } else { Ok(parts.concat()) }
}

/// The hash of all that any version holds.
pub async fn all_in_use(conn: &mut Conn, org: OrgId) -> Result<Vec<String>> {
    sql!("SELECT DISTINCT sha256 FROM file_uses WHERE organization_id = $1 ORDER BY sha256", org).all(conn).await
}

/// Removes the content that only `prompt` holds. Call it before the prompt is erased.
pub(crate) async fn remove_own(tx: &mut Conn, org: OrgId, prompt: PromptId) -> Result<()> {
    let delete = "DELETE FROM file_parts WHERE organization_id = $1
                  AND sha256 IN (SELECT sha256 FROM file_uses WHERE prompt_id = $2)
                  AND NOT EXISTS (SELECT 1 FROM file_uses u
                      WHERE u.organization_id = $1 AND u.sha256 = file_parts.sha256 AND u.prompt_id <> $2)";
    sql!(delete, org, prompt).execute(tx).await.map(drop)
}

/// It needs the organization's lock, which keeps it from a save that is about to use the content.
pub async fn remove_unused(tx: &mut Conn, org: OrgId, condition: Sql) -> Result<()> {
    let delete = "DELETE FROM file_parts WHERE organization_id = $1
                  AND NOT EXISTS (SELECT 1 FROM file_uses u WHERE u.organization_id = $1 AND u.sha256 = file_parts.sha256)
                  AND sha256 IN (SELECT sha256 FROM file_parts WHERE organization_id = $1 AND";
    sql!(delete, org).then(condition).then(sql!(")")).execute(tx).await.map(drop)
}

fn no_such_file() -> Error {
    Error::not_found(phrase!(skill.no_such_file))
}
