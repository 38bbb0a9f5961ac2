//! The HTML document around the app.

use domain::Word;
use http::{HeaderValue, header::CONTENT_SECURITY_POLICY};
use leptos::{nonce::use_nonce, prelude::*};
use leptos_axum::ResponseOptions;
use leptos_meta::{MetaTags, provide_meta_context};

use crate::{App, viewer::Viewer};

/// Where the browser finds its files.
#[derive(Clone)]
pub struct Assets {
    /// The prefix of the embedded files.
    pub root: &'static str,
    /// The prefix of the wasm bundle. A build without one has none.
    pub bundle_root: Option<&'static str>,
    pub options: LeptosOptions,
}

pub fn document(assets: Assets) -> impl IntoView {
    provide_meta_context();
    set_security_policy();
    let (language, theme) = with_context(|viewer: &Viewer| (viewer.language, viewer.theme)).unwrap_or_default();
    let Assets { root, bundle_root, options } = assets;
    view! {
        <!DOCTYPE html>
        <html lang=language.as_str() data-theme=theme.as_str()>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <link rel="stylesheet" href=format!("{root}/style.css") />
                <link rel="icon" type="image/svg+xml" href=format!("{root}/icon.svg") />
                <AutoReload options />
                {bundle_root.map(start_script)}
                <MetaTags />
            </head>
            <body>
                <App />
            </body>
        </html>
    }
}

/// In place of `HydrationScripts`, whose preloads hold up the first paint on a slow line.
fn start_script(root: &str) -> impl IntoView + use<> {
    // cargo-leptos renames the file that wasm-bindgen wrote.
    let ending = if option_env!("LEPTOS_OUTPUT_NAME").is_some() { "" } else { "_bg" };
    let code =
        format!("({})('{root}/pkg/promptshelf.js', '{root}/pkg/promptshelf{ending}.wasm')", include_str!("start.js"));
    view! { <script type="module" nonce=use_nonce() inner_html=code></script> }
}

fn set_security_policy() {
    let (Some(nonce), Some(response)) = (use_nonce(), use_context::<ResponseOptions>()) else { return };
    // cargo-leptos reloads the page through a socket on another port.
    let reload_socket = if option_env!("LEPTOS_OUTPUT_NAME").is_some() { " ws:" } else { "" };
    let policy = format!(
        "default-src 'none'; script-src 'self' 'nonce-{nonce}' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self'; \
         connect-src 'self'{reload_socket}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    );
    if let Ok(policy) = HeaderValue::try_from(policy) {
        response.insert_header(CONTENT_SECURITY_POLICY, policy);
    }
}
