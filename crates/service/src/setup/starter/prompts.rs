pub struct StarterGroup {
    pub title: &'static str,
    pub title_pl: &'static str,
}

pub struct StarterPrompt {
    pub slug: &'static str,
    /// Its collection and segment.
    pub place: (StarterGroup, StarterGroup),
    pub tags: &'static str,
    pub en: &'static str,
    pub pl: Option<&'static str>,
    pub published: bool,
}

macro_rules! english {
    ($slug:literal, $place:expr, $tags:literal) => {
        StarterPrompt {
            slug: $slug,
            place: $place,
            tags: $tags,
            en: include_str!(concat!("texts/", $slug, ".md")),
            pl: None,
            published: true,
        }
    };
}

macro_rules! translated {
    ($slug:literal, $place:expr, $tags:literal) => {
        StarterPrompt { pl: Some(include_str!(concat!("texts/", $slug, ".pl.md"))), ..english!($slug, $place, $tags) }
    };
}

const CODING: StarterGroup = StarterGroup { title: "Coding", title_pl: "Programowanie" };
const PLANNING: StarterGroup = StarterGroup { title: "Planning and writing", title_pl: "Planowanie i pisanie" };

const REVIEW: (StarterGroup, StarterGroup) = (CODING, StarterGroup { title: "Review", title_pl: "Przegląd kodu" });
const TESTING: (StarterGroup, StarterGroup) = (CODING, StarterGroup { title: "Testing", title_pl: "Testowanie" });
const DEBUGGING: (StarterGroup, StarterGroup) = (CODING, StarterGroup { title: "Debugging", title_pl: "Debugowanie" });
const DESIGN: (StarterGroup, StarterGroup) = (PLANNING, StarterGroup { title: "Design", title_pl: "Projektowanie" });
const COMMUNICATION: (StarterGroup, StarterGroup) =
    (PLANNING, StarterGroup { title: "Communication", title_pl: "Komunikacja" });

pub const ALL: &[StarterPrompt] = &[
    translated!("review-a-pull-request", REVIEW, "review, git"),
    translated!("explain-unfamiliar-code", REVIEW, "onboarding"),
    translated!("refactor-in-safe-steps", REVIEW, "refactoring, tests"),
    translated!("write-tests-that-find-bugs", TESTING, "tests"),
    translated!("find-the-root-cause", DEBUGGING, "debugging"),
    english!("speed-up-a-slow-query", DEBUGGING, "debugging, sql"),
    translated!("question-my-plan", DESIGN, "planning, review"),
    translated!("record-a-decision", DESIGN, "planning, docs"),
    english!("plan-a-schema-migration", DESIGN, "planning, sql"),
    translated!("write-a-commit-message", COMMUNICATION, "git"),
    translated!("write-release-notes", COMMUNICATION, "docs, git"),
    StarterPrompt { published: false, ..english!("write-an-incident-review", COMMUNICATION, "docs, debugging") },
];
