//! Runs the page's futures, but holds the first ones back until hydration's own task is over.
//!
//! Hydrating and then running every first effect in one go keeps a slow phone from answering a tap for too long.

use std::{cell::RefCell, time::Duration};

use any_spawner::{CustomExecutor, Executor, PinnedFuture, PinnedLocalFuture};
use leptos::prelude::set_timeout;

thread_local! {
    /// Absent once they have been let go.
    static HELD: RefCell<Option<Vec<PinnedLocalFuture<()>>>> = const { RefCell::new(Some(Vec::new())) };
}

struct AfterHydration;

pub fn install() {
    // If another is installed, nothing is held.
    let _ = Executor::init_custom_executor(AfterHydration);
    set_timeout(|| HELD.take().into_iter().flatten().for_each(wasm_bindgen_futures::spawn_local), Duration::ZERO);
}

impl CustomExecutor for AfterHydration {
    fn spawn(&self, future: PinnedFuture<()>) {
        self.spawn_local(future);
    }

    fn spawn_local(&self, future: PinnedLocalFuture<()>) {
        HELD.with_borrow_mut(|held| match held {
            Some(held) => held.push(future),
            None => wasm_bindgen_futures::spawn_local(future),
        });
    }

    fn poll_local(&self) {}
}
