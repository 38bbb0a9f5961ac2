//! A value for some of a row of places, at the speed of an array.

use std::mem;

const BITS: usize = u64::BITS as usize;

pub struct Tally<T> {
    values: Vec<T>,
    /// A bit for each place that has a value.
    is_set: Vec<u64>,
}

impl<T: Clone + Default> Tally<T> {
    pub fn new(places: usize) -> Self {
        Self { values: vec![T::default(); places], is_set: vec![0; places.div_ceil(BITS)] }
    }

    pub fn entry(&mut self, place: usize) -> &mut T {
        self.is_set[place / BITS] |= 1 << (place % BITS);
        &mut self.values[place]
    }

    pub fn count(&self) -> usize {
        self.is_set.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// Gives each value in the order of the places, and leaves the tally empty.
    pub fn drain(&mut self, mut take: impl FnMut(usize, T)) {
        for (index, bits) in self.is_set.iter_mut().enumerate() {
            let mut bits = mem::take(bits);
            while bits != 0 {
                let place = index * BITS + bits.trailing_zeros() as usize;
                take(place, mem::take(&mut self.values[place]));
                bits &= bits - 1;
            }
        }
    }
}
