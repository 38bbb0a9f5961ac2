//! When things run. Each task is boxed, so that the wasm holds one copy of what schedules it.

use std::time::Duration;

use leptos::prelude::*;

const PAUSE_IN_TYPING: Duration = Duration::from_millis(150);

/// An effect: runs `task` once the view is on screen, and again when a signal that it read changes.
pub fn watch(task: impl FnMut() + 'static) {
    Effect::new(Box::new(task) as Box<dyn FnMut()>);
}

/// Runs `task` once, when the view is on screen.
pub fn on_mount(task: impl FnOnce() + 'static) {
    let mut task = Some(task);
    watch(move || {
        if let Some(task) = task.take() {
            untrack(task);
        }
    });
}

pub fn after(delay: Duration, task: impl FnOnce() + 'static) {
    set_timeout(Box::new(task) as Box<dyn FnOnce()>, delay);
}

/// Once what has changed is drawn.
pub fn soon(task: impl FnOnce() + 'static) {
    after(Duration::ZERO, task);
}

/// Numbers attempts, so that a slow answer never replaces a newer one, nor reaches a view that is gone.
#[derive(Clone, Copy, Default)]
pub struct Attempts(StoredValue<u32>);

impl Attempts {
    pub fn begin(self) -> u32 {
        self.0.update_value(|newest| *newest += 1);
        self.0.try_get_value().unwrap_or_default()
    }

    pub fn is_newest(self, attempt: u32) -> bool {
        self.0.try_get_value() == Some(attempt)
    }

    /// Runs `task` after `delay`, unless another attempt has begun by then.
    pub fn after(self, delay: Duration, task: impl FnOnce() + 'static) {
        let attempt = self.begin();
        after(delay, move || {
            if self.is_newest(attempt) {
                task();
            }
        });
    }

    pub fn debounce(self, task: impl FnOnce() + 'static) {
        self.after(PAUSE_IN_TYPING, task);
    }
}

/// In milliseconds since 1970.
pub fn now() -> u64 {
    js_sys::Date::now() as u64
}
