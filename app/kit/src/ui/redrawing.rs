//! Drawing the page again in another language, with what was typed, ticked and chosen in it.

use std::{any::Any, time::Duration};

use domain::Locale;
use leptos::prelude::*;

use super::Screen;
use crate::{
    Erase,
    browser::{self, Attempts, forms::Typed},
    locale,
};

const LOOK_AGAIN: Duration = Duration::from_millis(30);

/// Draws its view, and again whenever the language changes.
pub fn in_language(draw: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let draw: Box<dyn Fn() -> AnyView + Send> = Box::new(draw);
    (move || {
        if !cfg!(feature = "ssr") {
            locale::signal().track();
        }
        untrack(&draw)
    })
    .erased()
}

/// State that lasts as long as its view, and passes to the view that is drawn in its place for another language.
/// It is known by its type, so a page can keep one value of each.
pub fn kept<T: Copy + Send + Sync + 'static>(make: impl FnOnce() -> T) -> T {
    if cfg!(feature = "ssr") {
        return make();
    }
    let screen = Screen::get();
    let (owner, state) = screen.redrawing.take::<T>().unwrap_or_else(|| {
        let owner = screen.lasting_owner();
        let state = owner.with(make);
        (owner, state)
    });
    on_cleanup(move || screen.redrawing.hand_over(owner, Box::new(state)));
    state
}

/// Dropping the owner ends the state.
type KeptState = (Owner, Box<dyn Any + Send + Sync>);

/// What the old drawing has left for the new one, whose parts come as their data does.
#[derive(Clone, Copy, Default)]
pub(super) struct Redrawing {
    /// `Some` from a switch until the new drawing has loaded.
    states: StoredValue<Option<Vec<KeptState>>>,
    typed: StoredValue<Typed>,
    attempts: Attempts,
    waits: Attempts,
}

/// Where the person was in the old drawing.
struct Spot {
    address: String,
    scrolled: f64,
    focused: String,
    /// For each `<details>` in turn, whether it was open.
    unfolded: Vec<bool>,
}

impl Redrawing {
    /// Waits while a call is pending or the palette is open, since a new drawing would lose the answer or the query.
    pub(super) fn start_when_idle(self, language: Locale) {
        // This cancels a switch that is still waiting.
        self.waits.begin();
        if language == locale::current() {
            return;
        }
        if browser::exists("[aria-busy=true], dialog.palette") {
            self.waits.after(LOOK_AGAIN, move || self.start_when_idle(language));
        } else {
            self.start(language);
        }
    }

    pub(super) fn is_running(self) -> bool {
        self.states.read_value().is_some()
    }

    fn start(self, language: Locale) {
        let spot = Spot {
            address: browser::address(),
            scrolled: window().scroll_y().unwrap_or_default(),
            focused: browser::focused().map(|focused| focused.id()).unwrap_or_default(),
            unfolded: browser::select_all("details").iter().map(|part| part.has_attribute("open")).collect(),
        };
        self.typed.write_value().extend(Typed::with_passwords());
        self.states.write_value().get_or_insert_default();
        browser::set_root_attribute("lang", language.code());
        locale::signal().set(language);
        self.follow(spot);
    }

    /// Types the text in again as its fields appear, and goes back to `spot` once nothing is loading.
    fn follow(self, spot: Spot) {
        self.attempts.after(LOOK_AGAIN, move || {
            let has_left = browser::address() != spot.address;
            let typed = std::mem::take(&mut *self.typed.write_value());
            self.typed.set_value(if has_left { Typed::default() } else { typed.type_again() });
            let is_loading = !has_left && browser::exists(".loading");
            let unclaimed = if is_loading { None } else { self.states.write_value().take() };
            if unclaimed.is_some() && !has_left {
                for (part, is_open) in browser::select_all("details").iter().zip(&spot.unfolded) {
                    let _ = part.toggle_attribute_with_force("open", *is_open);
                }
                window().scroll_to_with_x_and_y(0.0, spot.scrolled);
                browser::focus(browser::element(&spot.focused));
            }
            if is_loading || !self.typed.read_value().is_empty() {
                self.follow(spot);
            }
        });
    }

    fn hand_over(self, owner: Owner, state: Box<dyn Any + Send + Sync>) {
        if self.states.try_with_value(Option::is_some) == Some(true) {
            self.states.write_value().get_or_insert_default().push((owner, state));
        }
    }

    fn take<T: Copy + 'static>(self) -> Option<(Owner, T)> {
        let mut states = self.states.write_value();
        let (owner, state) = states.as_mut()?.extract_if(.., |(_, state)| state.is::<T>()).next()?;
        Some((owner, *state.downcast_ref()?))
    }
}
