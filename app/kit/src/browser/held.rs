use leptos::prelude::*;
use send_wrapper::SendWrapper;

/// A place for one of the browser's objects. It is empty on the server, where a view that waits may be dropped on
/// another thread than made it, and `StoredValue::new_local` would then panic.
pub struct Held<T: 'static>(StoredValue<Option<SendWrapper<T>>>);

impl<T: Clone> Held<T> {
    pub fn get(self) -> Option<T> {
        self.0.try_with_value(|held| held.as_deref().cloned()).flatten()
    }

    pub fn set(self, value: T) {
        self.0.set_value(Some(SendWrapper::new(value)));
    }
}

impl<T> Default for Held<T> {
    fn default() -> Self {
        Self(StoredValue::new(None))
    }
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Held<T> {}
