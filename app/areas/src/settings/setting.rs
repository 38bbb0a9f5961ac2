use kit::Erase;
use leptos::prelude::*;

/// One thing that can be changed, with its controls beside it.
#[component]
pub fn Setting(#[prop(into)] name: String, detail: &'static str, children: Children) -> AnyView {
    view! {
        <div class="setting">
            <div>
                <h3>{name}</h3>
                <p>{detail}</p>
            </div>
            {children()}
        </div>
    }
    .erased()
}
