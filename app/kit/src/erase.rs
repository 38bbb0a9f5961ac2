//! Leptos' `into_any`, less the code that never runs. That code would be compiled for each type of view.
//!
//! In the browser it leaves out waiting for a chunk in the middle of hydration, which only the views around the routes
//! need. On the server it leaves out building DOM nodes, and streaming out of order.

use leptos::{
    attr::{Attribute, any_attribute::AnyAttribute},
    prelude::*,
    tachys::{
        hydration::Cursor,
        view::{Position, PositionState},
    },
};

pub trait Erase: RenderHtml + Sized {
    fn erased(self) -> AnyView {
        Slim(self).into_any()
    }
}

impl<T: RenderHtml> Erase for T {}

/// Is the view inside it, but keeps the default `hydrate_async`, which calls `hydrate`.
struct Slim<T>(T);

#[cfg(not(feature = "ssr"))]
impl<T: Render> Render for Slim<T> {
    type State = T::State;

    fn build(self) -> Self::State {
        self.0.build()
    }

    fn rebuild(self, state: &mut Self::State) {
        self.0.rebuild(state);
    }
}

#[cfg(feature = "ssr")]
impl<T> Render for Slim<T> {
    type State = <() as Render>::State;

    fn build(self) -> Self::State {
        Render::build(())
    }

    fn rebuild(self, _: &mut Self::State) {}
}

impl<T: AddAnyAttr> AddAnyAttr for Slim<T> {
    type Output<Added: Attribute> = T::Output<Added>;

    fn add_any_attr<Added: Attribute>(self, attribute: Added) -> Self::Output<Added> {
        self.0.add_any_attr(attribute)
    }
}

impl<T: RenderHtml> RenderHtml for Slim<T> {
    type AsyncOutput = Slim<T::AsyncOutput>;
    type Owned = Slim<T::Owned>;

    const MIN_LENGTH: usize = T::MIN_LENGTH;
    const EXISTS: bool = T::EXISTS;

    fn dry_resolve(&mut self) {
        self.0.dry_resolve();
    }

    async fn resolve(self) -> Self::AsyncOutput {
        Slim(self.0.resolve().await)
    }

    fn html_len(&self) -> usize {
        self.0.html_len()
    }

    fn to_html_with_buf(
        self,
        html: &mut String,
        position: &mut Position,
        escape: bool,
        mark_branches: bool,
        attributes: Vec<AnyAttribute>,
    ) {
        self.0.to_html_with_buf(html, position, escape, mark_branches, attributes);
    }

    /// Every page is rendered in order.
    #[cfg(feature = "ssr")]
    fn to_html_async_with_buf<const OUT_OF_ORDER: bool>(
        self,
        stream: &mut leptos::tachys::ssr::StreamBuilder,
        position: &mut Position,
        escape: bool,
        mark_branches: bool,
        attributes: Vec<AnyAttribute>,
    ) {
        self.0.to_html_async_with_buf::<false>(stream, position, escape, mark_branches, attributes);
    }

    #[cfg(not(feature = "ssr"))]
    fn hydrate<const FROM_SERVER: bool>(self, cursor: &Cursor, position: &PositionState) -> Self::State {
        self.0.hydrate::<FROM_SERVER>(cursor, position)
    }

    #[cfg(feature = "ssr")]
    fn hydrate<const FROM_SERVER: bool>(self, _: &Cursor, _: &PositionState) -> Self::State {
        Render::build(self)
    }

    fn into_owned(self) -> Self::Owned {
        Slim(self.0.into_owned())
    }
}
