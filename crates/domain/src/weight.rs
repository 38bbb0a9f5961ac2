//! How much memory a cached value holds. Each string counts with its allocation, since many short ones cost the most.

use std::{collections::VecDeque, sync::Arc};

use crate::{
    CollectionId, OrgId, PersonalId, PromptId, PromptKind, PromptText, SegmentId, Status, TextSummary, Timestamp,
    Translated, UserId,
    search::Marked,
    skill::SkillFile,
    template::{Kind, Setting},
};

/// An allocator's rounding and bookkeeping, for each block.
const ALLOCATION_BYTES: usize = 16;

pub trait Weigh {
    /// What it owns outside its own bytes.
    fn heap_bytes(&self) -> usize;
}

/// Weighs a struct by its fields. It must name them all, so a field that is added cannot go unweighed.
#[macro_export]
macro_rules! weigh_fields {
    ($name:ident$(<$parameter:ident>)? { $($field:ident),+ $(,)? }) => {
        impl$(<$parameter: $crate::weight::Weigh>)? $crate::weight::Weigh for $name$(<$parameter>)? {
            fn heap_bytes(&self) -> usize {
                let Self { $($field),+ } = self;
                [$($crate::weight::Weigh::heap_bytes($field)),+].into_iter().sum()
            }
        }
    };
}

macro_rules! weigh_nothing {
    ($($name:ty),+) => {$(
        impl Weigh for $name {
            fn heap_bytes(&self) -> usize {
                0
            }
        }
    )+};
}

weigh_nothing!(
    bool,
    i64,
    u64,
    [usize; 2],
    usize,
    CollectionId,
    Kind,
    OrgId,
    PersonalId,
    PromptId,
    PromptKind,
    SegmentId,
    Status,
    Timestamp,
    UserId
);
weigh_fields!(SkillFile { path, size, sha256, executable });
weigh_fields!(Marked { text, marks });
weigh_fields!(PromptText { title, description, body });
weigh_fields!(TextSummary { title, description, preview, body_bytes });
weigh_fields!(Translated<Text> { en, pl });
weigh_fields!(Setting { name, kind, description, choices, default });

fn block(bytes: usize) -> usize {
    if bytes == 0 { 0 } else { bytes + ALLOCATION_BYTES }
}

impl Weigh for String {
    fn heap_bytes(&self) -> usize {
        block(self.capacity())
    }
}

impl<T: Weigh> Weigh for Option<T> {
    fn heap_bytes(&self) -> usize {
        self.as_ref().map_or(0, T::heap_bytes)
    }
}

impl<A: Weigh, B: Weigh> Weigh for (A, B) {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes() + self.1.heap_bytes()
    }
}

impl<T: Weigh> Weigh for Vec<T> {
    fn heap_bytes(&self) -> usize {
        block(self.capacity() * size_of::<T>()) + self.iter().map(T::heap_bytes).sum::<usize>()
    }
}

impl<T: Weigh> Weigh for VecDeque<T> {
    fn heap_bytes(&self) -> usize {
        block(self.capacity() * size_of::<T>()) + self.iter().map(T::heap_bytes).sum::<usize>()
    }
}

impl<T: Weigh> Weigh for Arc<T> {
    fn heap_bytes(&self) -> usize {
        block(size_of::<T>()) + T::heap_bytes(self)
    }
}

impl<T: Weigh> Weigh for Box<T> {
    fn heap_bytes(&self) -> usize {
        block(size_of::<T>()) + T::heap_bytes(self)
    }
}
