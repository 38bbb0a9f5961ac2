//! A value for some of a snapshot's places, at the speed of an array.

use crate::Place;

pub struct Tally<T> {
    /// For each place, its position in `entries` from 1, or 0.
    positions: Vec<u32>,
    entries: Vec<(Place, T)>,
}

impl<T: Default> Tally<T> {
    pub fn new(places: usize) -> Self {
        Self { positions: vec![0; places], entries: Vec::new() }
    }

    pub fn entry(&mut self, place: Place) -> &mut T {
        let position = &mut self.positions[place as usize];
        if *position == 0 {
            self.entries.push((place, T::default()));
            *position = self.entries.len() as u32;
        }
        &mut self.entries[*position as usize - 1].1
    }

    /// Leaves it empty, to be used again.
    pub fn take(&mut self) -> Vec<(Place, T)> {
        for (place, _) in &self.entries {
            self.positions[*place as usize] = 0;
        }
        std::mem::take(&mut self.entries)
    }
}
