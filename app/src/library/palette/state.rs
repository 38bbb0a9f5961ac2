//! What the open palette knows, and what its keys do.

use kit::{
    browser::{self, Attempts},
    ui::{Address, Screen},
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};

use super::server::{Offer, Offers, load_offers};
use crate::library::{
    recent::recent,
    taking::{copy_or_open, open},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Take {
    CopyOrOpen,
    Open,
}

#[derive(Clone, Copy)]
pub struct Palette {
    screen: Screen,
    address: Address,
    is_open: RwSignal<bool>,
    org: StoredValue<OrgSlug>,
    typed: StoredValue<String>,
    loads: Attempts,
    /// `None` until the first have come.
    pub offers: RwSignal<Option<Offers>>,
    pub chosen: RwSignal<usize>,
}

impl Palette {
    pub fn new(is_open: RwSignal<bool>) -> Self {
        let address = Address::get();
        let org = untrack(|| address.organization()).map(|org| org.slug).unwrap_or_default();
        Self {
            screen: Screen::get(),
            address,
            is_open,
            org: StoredValue::new(OrgSlug(org)),
            typed: StoredValue::default(),
            loads: Attempts::default(),
            offers: RwSignal::new(None),
            chosen: RwSignal::new(0),
        }
    }

    pub fn take_input(self, typed: String) {
        self.typed.set_value(typed);
        self.loads.debounce(move || self.load(None));
    }

    /// Afterwards it can `take` the best hit.
    pub fn load(self, take: Option<Take>) {
        let attempt = self.loads.begin();
        let org = self.org.get_value();
        let loading = load_offers(org.clone(), self.typed.get_value(), recent(self.screen, &org));
        spawn_local(async move {
            match loading.await {
                _ if !self.loads.is_newest(attempt) => {}
                Ok(offers) => {
                    self.chosen.set(0);
                    self.offers.set(Some(offers));
                    take.into_iter().for_each(|take| self.take(0, take));
                }
                Err(failure) => self.screen.fail(&failure),
            }
        });
    }

    /// Past either end it goes round.
    pub fn step(self, is_down: bool) {
        let count = self.offers.read_untracked().as_ref().map_or(0, |offers| offers.items.len()).max(1);
        self.chosen.update(|chosen| *chosen = (*chosen + if is_down { 1 } else { count - 1 }) % count);
        browser::reveal(".palette [aria-selected=true]");
    }

    /// A quick typist is ahead of the list, and means what was typed.
    pub fn take_chosen(self, take: Take) {
        let is_current =
            self.offers.read_untracked().as_ref().is_some_and(|offers| offers.typed == self.typed.get_value());
        if is_current { self.take(self.chosen.get_untracked(), take) } else { self.load(Some(take)) }
    }

    pub fn take(self, index: usize, take: Take) {
        let offer = self.offers.read_untracked().as_ref().and_then(|offers| offers.items.get(index).cloned());
        let Some(Offer { slug, language, .. }) = offer else { return };
        let Self { screen, address, .. } = self;
        let org = self.org.get_value();
        self.is_open.set(false);
        match take {
            Take::CopyOrOpen => copy_or_open(screen, address, org, slug, language),
            Take::Open => open(screen, address, &org, &slug),
        }
    }
}
