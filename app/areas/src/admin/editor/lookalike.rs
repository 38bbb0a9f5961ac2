//! Warns while a new prompt is written that the library has nearly the same one.

use std::time::Duration;

use kit::{
    Erase,
    answer::Failure,
    browser::{self, Attempts},
    ui::{Notice, Tone},
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};
use serde::{Deserialize, Serialize};

use crate::writing::Editor;

const PAUSE_IN_WRITING: Duration = Duration::from_millis(500);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Lookalike {
    title: String,
    url: String,
}

#[server(prefix = "/fn", endpoint = "admin/editor/lookalike")]
async fn find_lookalike(org: OrgSlug, source: String) -> Result<Option<Lookalike>, Failure> {
    let found = kit::visit::admin(&org)?.lookalike(&domain::text::body("source", &source)?).await?;
    Ok(found.map(|found| Lookalike {
        title: found.title,
        url: org.query().with("edit", &found.slug).url(kit::paths::ADMIN),
    }))
}

#[component]
pub fn LookalikeNotice(editor: Editor) -> AnyView {
    let found = RwSignal::new(None::<Lookalike>);
    let attempts = Attempts::default();
    let body = Memo::new(move |_| editor.values.read().markdown_body_en.clone());
    let look_up = move |source: String| {
        let attempt = attempts.begin();
        let finding = find_lookalike(editor.opened.read_value().org.clone(), source);
        spawn_local(async move {
            // It is only advice, so a failure is not worth an interruption.
            let answer = finding.await.ok().flatten();
            if attempts.is_newest(attempt) && found.get_untracked() != answer {
                found.set(answer);
            }
        });
    };
    browser::watch(move || {
        let source = body.get();
        attempts.after(PAUSE_IN_WRITING, move || if source.is_empty() { found.set(None) } else { look_up(source) });
    });
    let notice = |Lookalike { title, url }: Lookalike| {
        view! {
            <Notice tone=Tone::Warning>
                {t!(editor.lookalike, title)} " " <a href=url target="_blank">{t!(editor.open_lookalike)}</a>
            </Notice>
        }
    };
    (move || found.get().map(notice)).erased()
}
