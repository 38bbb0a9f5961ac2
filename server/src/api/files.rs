//! A skill's files. They are data: never run, and never shown by a browser as a page.

use axum::response::IntoResponse;
use domain::skill::SkillFile;

use super::{
    envelope::{ApiResult, Created, created},
    extract::{AsAdmin, AsMember, Id, Query, SecondPathVariable},
    prompts::pick,
};
use crate::{attachment, body::Incoming};

pub async fn get(
    AsMember(member): AsMember,
    Id(prompt): Id,
    SecondPathVariable(path): SecondPathVariable,
    query: Query,
) -> ApiResult {
    let skill = member.pick_prompt(&prompt, &pick(&query)?).await?;
    let content = member.skill_file(&skill, &path).await?;
    let name = path.rsplit('/').next().unwrap_or(&path);
    Ok((attachment::headers("application/octet-stream", name), content).into_response())
}

pub async fn upload(AsAdmin(admin): AsAdmin, content: Incoming) -> Created<SkillFile> {
    created(admin.upload_file(content.file().await?).await?)
}
