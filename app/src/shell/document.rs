//! The HTML document around the app.

use domain::Word;
use http::{HeaderValue, header::CONTENT_SECURITY_POLICY};
use kit::{locale, viewer::Viewer};
use leptos::{nonce::use_nonce, prelude::*};
use leptos_axum::ResponseOptions;
use leptos_meta::{MetaTags, provide_meta_context};

use super::App;

/// Where the browser finds its files.
#[derive(Clone)]
pub struct Assets {
    /// The prefix of the embedded files.
    pub root: &'static str,
    /// Absent in a build without the wasm.
    pub bundle: Option<Bundle>,
    pub options: LeptosOptions,
}

#[derive(Clone, Copy)]
pub struct Bundle {
    pub root: &'static str,
    /// The files of each area that is loaded on its first visit, as JSON.
    pub chunks: &'static str,
}

pub fn document(assets: Assets) -> AnyView {
    provide_meta_context();
    set_security_policy();
    let theme = with_context(|viewer: &Viewer| viewer.theme).unwrap_or_default();
    let Assets { root, bundle, options } = assets;
    view! {
        <!DOCTYPE html>
        <html lang=locale::current().code() data-theme=theme.as_str()>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <link rel="stylesheet" href=format!("{root}/style.css") />
                <link rel="icon" type="image/svg+xml" href=format!("{root}/icon.svg") />
                <AutoReload options />
                {bundle.map(start_script)}
                <MetaTags />
            </head>
            <body>
                <App />
            </body>
        </html>
    }
    .into_any()
}

/// In place of `HydrationScripts`, whose preloads hold up the first paint on a slow line.
fn start_script(Bundle { root, chunks }: Bundle) -> impl IntoView {
    // cargo-leptos renames the file that wasm-bindgen wrote.
    let ending = if option_env!("LEPTOS_OUTPUT_NAME").is_some() { "" } else { "_bg" };
    let code = format!("({})('{root}/pkg/', 'promptshelf{ending}.wasm', {chunks})", include_str!("start.js"));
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
