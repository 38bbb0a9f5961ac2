//! Every route of the API, with what its description says. A route cannot be served without being described.
//!
//! utoipa-axum would take seven lines for each line here, and the envelopes and their schemas would still be ours to write.

use axum::http::Method;
use domain::{
    client::{AcceptedFile, PushedFile, RepositoryReport},
    skill::SkillFile,
    template::Filled,
};
use service::{
    library::{Collection, GroupInput, Label, Segment, Trial},
    people::{
        accounts::{NewToken, Token},
        organizations::Membership,
    },
    personal::{PersonalCollection, PersonalInput},
    repositories::{Repository, RepositoryItem},
    rules::{Rule, RuleCollection, RuleCollectionInput},
};

use super::{
    Route, admin_prompts, auth, beta_codes, bulk,
    changes::PromptChanges,
    files, groups, import, invites, langfuse, me,
    openapi::Endpoint,
    personal, prompts, repositories, rules,
    shapes::{PromptJson, VersionJson},
    suggestions::{self, SuggestionJson},
    test_runs, tokens, versions,
};

const LIST: &str =
    "org collection segment collection_id segment_id ids kind tag q search language sort fields pull hashes";
const ADMIN_LIST: &str =
    "org collection segment collection_id segment_id ids kind tag q search language sort fields status";

macro_rules! endpoints {
    ($($tag:literal { $($method:ident $path:literal $handler:path, $summary:literal $(.$step:ident$(::<$kind:ty>)?($($argument:expr)?))*;)+ })+) => {
        pub fn endpoints() -> Vec<Endpoint> {
            vec![$($(
                Endpoint::new(Route::new(Method::$method, $path, $handler), $tag, stringify!($handler), $summary)$(.$step$(::<$kind>)?($($argument)?))*
            ),+),+]
        }
    };
}

endpoints! {
    "Joining" {
        POST "/api/auth/login" auth::login, "Sign in by password, and get the cookie".open().takes::<auth::Credentials>().bare::<auth::AuthResult>();
        POST "/api/auth/logout" auth::logout, "End the cookie's sign-in".open().bare::<auth::AuthResult>();
        POST "/api/auth/signup" auth::sign_up, "Make an account, or with mail set up send a link".open().takes::<auth::SignUpRequest>().bare::<auth::AuthResult>();
        POST "/api/auth/magic-link" auth::magic_link, "Send a sign-in link".open().takes::<auth::SignUpRequest>().bare::<auth::AuthResult>();
        POST "/api/auth/validate-invite-code" beta_codes::validate, "Check a beta code".open().takes::<beta_codes::BetaCodeCheck>().bare::<beta_codes::CodeValidity>();
        POST "/api/invites/validate" invites::validate, "Check an invite".open().takes::<invites::InviteToken>().bare::<invites::InviteValidity>();
        POST "/api/invites/redeem" invites::redeem, "Join by an invite".takes::<invites::InviteToken>().bare::<invites::Redeemed>();
    }
    "Account" {
        GET "/api/prompt-library/organizations" me::organizations, "The caller's organizations and roles".page::<Membership>();
        GET "/api/flags" me::flags, "Each flag's state and variant for the caller".map::<me::FlagState>();
        GET "/api/tokens" tokens::list, "The caller's tokens".cookie().page::<Token>();
        POST "/api/tokens" tokens::create, "Make a token, shown once".cookie().query("org").takes::<NewToken>().created::<tokens::ShownToken>();
        DELETE "/api/tokens/{id}" tokens::revoke, "Revoke a token".cookie().no_content();
    }
    "Library" {
        GET "/api/prompts" prompts::list, "Published prompts".query(LIST).page::<PromptJson>();
        GET "/api/prompts/{id}" prompts::get, "One published prompt; admins may name a version or a label".query("org version label").data::<PromptJson>().cached();
        POST "/api/prompts/{id}/render" prompts::render, "Fill in a prompt's variables".query("org version label").takes::<prompts::RenderRequest>().data::<Filled>();
        GET "/api/prompts/{id}/files/{*path}" files::get, "One of a skill's files, as an attachment".query("org version label").gives_bytes();
        GET "/api/prompts/collections" groups::collections, "Collections, in order".query("org").page::<Collection>();
        GET "/api/prompts/collections/by-slug" groups::collection_by_slug, "Look a collection up".query("org org_id slug!").data::<Collection>();
        GET "/api/prompts/collections/{id}/segments" groups::segments, "A collection's segments, in order".query("org").page::<Segment>();
        GET "/api/prompts/segments/by-slug" groups::segment_by_slug, "Look a segment up".query("org org_id collection_id! slug!").data::<Segment>();
    }
    "Personal collections" {
        GET "/api/collections" personal::list, "The caller's named collections".page::<PersonalCollection>();
        POST "/api/collections" personal::create, "Make one".takes::<PersonalInput>().needs("name").created::<PersonalCollection>();
        PUT "/api/collections/{id}" personal::update, "Change the fields given".takes::<PersonalInput>().data::<PersonalCollection>();
        DELETE "/api/collections/{id}" personal::delete, "Delete one; its prompts stay".no_content();
        GET "/api/collections/{id}/prompts" personal::prompts, "Its published prompts; `favourites` is an id too".query("org fields pull hashes").page::<PromptJson>();
        PUT "/api/collections/{id}/prompts/{prompt}" personal::add, "Add a prompt".query("org").no_content();
        DELETE "/api/collections/{id}/prompts/{prompt}" personal::remove, "Take a prompt out".query("org").no_content();
    }
    "Suggestions" {
        GET "/api/suggestions" suggestions::own, "The caller's own, newest first".query("org fields").suggestion_status().page::<SuggestionJson>();
        POST "/api/suggestions" suggestions::create, "Suggest a change, or a new prompt".query("org").takes::<suggestions::SuggestionRequest>().created::<SuggestionJson>();
        POST "/api/suggestions/push" suggestions::push, "Make or renew a suggestion from an editor's file, as `shelf push` does".query("org").takes::<PushedFile>().data::<suggestions::PushedJson>();
        POST "/api/suggestions/accepted" suggestions::accepted, "Which of these pushed files are accepted and published".query("org").takes::<suggestions::FileHashes>().all::<AcceptedFile>();
        GET "/api/suggestions/{id}" suggestions::get, "One of the caller's own".query("org").data::<SuggestionJson>();
        PUT "/api/suggestions/{id}" suggestions::edit, "Change the fields given, while it is open".query("org").takes::<suggestions::SuggestionRequest>().data::<SuggestionJson>();
        DELETE "/api/suggestions/{id}" suggestions::withdraw, "Withdraw an open one".query("org").no_content();
        GET "/api/prompts/admin/suggestions" suggestions::queue, "The queue; by default the open ones, oldest first".query("org fields").suggestion_status().page::<SuggestionJson>();
        GET "/api/prompts/admin/suggestions/{id}" suggestions::queued, "Anyone's".query("org").data::<SuggestionJson>();
        POST "/api/prompts/admin/suggestions/{id}/accept" suggestions::accept, "Merge it into a version; text fields replace the merged ones".query("org").takes::<suggestions::AcceptRequest>().data::<SuggestionJson>();
        POST "/api/prompts/admin/suggestions/{id}/decline" suggestions::decline, "Decline it, with a reason for its author".query("org").takes::<suggestions::DeclineRequest>().data::<SuggestionJson>();
    }
    "Repositories" {
        POST "/api/repositories/report" repositories::report, "Tell a repository's state, as `shelf` does. Any token may".query("org").takes::<RepositoryReport>().no_content();
        GET "/api/prompts/admin/repositories" repositories::list, "Those that have reported, by name".query("org search").page::<Repository>();
        GET "/api/prompts/admin/repositories/{id}" repositories::items, "Its items; those that are behind or edited first".query("org").page::<RepositoryItem>();
        DELETE "/api/prompts/admin/repositories/{id}" repositories::forget, "Take one off the list, until it reports again".query("org").no_content();
    }
    "Rules Builder" {
        GET "/api/rules" rules::list, "The caller's organization's rules, then the built-in ones; 1,000 by default".open().query("org").page::<Rule>();
        POST "/api/rules/suggest" rules::suggest, "The rules that manifests call for".open().query("org").takes::<rules::SuggestRequest>().data::<rules::Suggested>();
        POST "/api/rules/build" rules::build, "Rules as an editor's files".open().query("org").takes::<rules::BuildRequest>().data::<rules::Built>();
        GET "/api/rule-collections" rules::collections, "The caller's saved choices".page::<RuleCollection>();
        POST "/api/rule-collections" rules::create_collection, "Save a choice".takes::<RuleCollectionInput>().needs("name").created::<RuleCollection>();
        PUT "/api/rule-collections/{id}" rules::update_collection, "Change the fields given".takes::<RuleCollectionInput>().data::<RuleCollection>();
        DELETE "/api/rule-collections/{id}" rules::delete_collection, "Delete one".no_content();
        POST "/api/prompts/admin/rules/{id}/copy" rules::copy, "Copy a built-in rule into the library, as a draft".query("org").data::<PromptJson>();
    }
    "Admin: prompts" {
        GET "/api/prompts/admin/prompts" admin_prompts::list, "Latest versions, with drafts".query(ADMIN_LIST).page::<PromptJson>();
        POST "/api/prompts/admin/prompts" admin_prompts::create, "Make a draft".query("org").takes::<PromptChanges>().needs("title_en markdown_body_en collection_id").created::<PromptJson>();
        GET "/api/prompts/admin/prompts/{id}" admin_prompts::get, "The latest version, or the one named".query("org version label").data::<PromptJson>();
        PUT "/api/prompts/admin/prompts/{id}" admin_prompts::update, "Change the fields given; new text makes a version".query("org").takes::<PromptChanges>().data::<PromptJson>();
        DELETE "/api/prompts/admin/prompts/{id}" admin_prompts::delete, "Archive, or erase".query("org permanent").no_content();
        PATCH "/api/prompts/admin/prompts/{id}/publish" admin_prompts::publish, "Publish or unpublish; with no body, toggle".query("org").takes::<admin_prompts::PublishRequest>().data::<PromptJson>();
        POST "/api/prompts/admin/prompts/{id}/restore" admin_prompts::restore, "Bring an archived one back as a draft".query("org").data::<PromptJson>();
        POST "/api/prompts/admin/files" files::upload, "Keep a file's content, for a save to name in a skill's `files`".query("org").takes_bytes().created::<SkillFile>();
        POST "/api/prompts/admin/import" import::run, "Import a zip or one file, all or nothing".query("org name collection publish prune force dry_run skip_refused encoding map").takes_bytes().data::<import::ImportReport>();
        POST "/api/prompts/admin/bulk" bulk::run, "Publish, unpublish, archive, move or tag many; all or nothing".query("org").takes::<bulk::BulkRequest>().data::<bulk::BulkResult>();
        POST "/api/prompts/admin/prompts/{id}/test" test_runs::run, "Fill it in, and get the model's answer".query("org").takes::<test_runs::TestRequest>().data::<test_runs::TestRun>();
        GET "/api/prompts/admin/prompts/{id}/versions" versions::list, "History, newest first".query("org").page::<VersionJson>();
        POST "/api/prompts/admin/prompts/{id}/versions/{n}/activate" versions::activate, "Make a version live".query("org").data::<PromptJson>();
        GET "/api/prompts/admin/prompts/{id}/labels" versions::labels, "Its labels".query("org").all::<Label>();
        PUT "/api/prompts/admin/prompts/{id}/labels/{label}" versions::set_label, "Point a label at a version".query("org").takes::<versions::LabelRequest>().all::<Label>();
        DELETE "/api/prompts/admin/prompts/{id}/labels/{label}" versions::remove_label, "Remove a label".query("org").no_content();
        PUT "/api/prompts/admin/prompts/{id}/trial" versions::start_trial, "Show a version to a share of members".query("org").takes::<versions::TrialRequest>().data::<Trial>();
        DELETE "/api/prompts/admin/prompts/{id}/trial" versions::end_trial, "End the trial, keeping the live version".query("org").no_content();
    }
    "Admin: collections" {
        GET "/api/prompts/admin/prompt-collections" groups::admin_collections, "Collections, in order".query("org").page::<Collection>();
        POST "/api/prompts/admin/prompt-collections" groups::create_collection, "Make a collection".query("org").takes::<GroupInput>().needs("title").created::<Collection>();
        PUT "/api/prompts/admin/prompt-collections/{id}" groups::update_collection, "Change the fields given".query("org").takes::<GroupInput>().data::<Collection>();
        DELETE "/api/prompts/admin/prompt-collections/{id}" groups::delete_collection, "Delete one that holds no prompts".query("org").no_content();
        GET "/api/prompts/admin/prompt-collections/{id}/segments" groups::admin_segments, "Its segments, in order".query("org").page::<Segment>();
        POST "/api/prompts/admin/prompt-collections/{id}/segments" groups::create_segment, "Make a segment".query("org").takes::<GroupInput>().needs("title").created::<Segment>();
        PUT "/api/prompts/admin/prompt-collections/{id}/segments/{segment}" groups::update_segment, "Change the fields given".query("org").takes::<GroupInput>().data::<Segment>();
        DELETE "/api/prompts/admin/prompt-collections/{id}/segments/{segment}" groups::delete_segment, "Delete a segment; its prompts stay".query("org").no_content();
    }
    "Admin: invites" {
        GET "/api/prompts/admin/invites" invites::list, "Invites, newest first".query("org").page::<invites::InviteJson>();
        POST "/api/prompts/admin/invites" invites::create, "Make an invite link".query("org").takes::<invites::InviteRequest>().created::<invites::InviteJson>();
        DELETE "/api/prompts/admin/invites/{id}" invites::revoke, "Revoke one".query("org").no_content();
        GET "/api/prompts/admin/invites/{id}/stats" invites::stats, "Who came by it".query("org search limit offset cursor page size").data::<invites::InviteStats>();
        DELETE "/api/prompts/admin/invites/{id}/users/{user}" invites::remove, "Remove someone who came by it".query("org").no_content();
    }
    "Owner" {
        GET "/api/admin/invite-codes" beta_codes::list, "Beta codes, newest first".cookie().page::<beta_codes::CodeJson>();
        POST "/api/admin/invite-codes" beta_codes::create, "Make a beta code".cookie().takes::<beta_codes::BetaCodeRequest>().created::<beta_codes::CodeJson>();
        PATCH "/api/admin/invite-codes/{id}" beta_codes::switch, "Switch one on or off".cookie().takes::<beta_codes::BetaCodeChanges>().data::<beta_codes::CodeJson>();
        DELETE "/api/admin/invite-codes/{id}" beta_codes::delete, "Delete one".cookie().no_content();
    }
    "Langfuse" {
        GET "/api/public/v2/prompts" langfuse::list, "Prompts' names, versions and labels".query("name label tag page limit fromUpdatedAt toUpdatedAt").bare::<langfuse::LangfuseList>();
        GET "/api/public/v2/prompts/{*name}" langfuse::get, "One prompt; by default, production".query("version label resolve").bare::<langfuse::LangfusePrompt>();
        POST "/api/public/v2/prompts" langfuse::create, "Add a version under a name; `production` makes it live".takes::<langfuse::LangfuseNewVersion>().bare_created::<langfuse::LangfusePrompt>();
        PATCH "/api/public/v2/prompts/{*name}" langfuse::relabel, "Move labels to a version; the path ends in `NAME/versions/NUMBER`".takes::<langfuse::LangfuseLabels>().bare::<langfuse::LangfusePrompt>();
        GET "/api/public/projects" langfuse::projects, "The token's organization, as a project".bare::<langfuse::LangfuseProjects>();
    }
}
