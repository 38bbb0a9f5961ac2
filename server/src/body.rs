//! Reads a request's body, for pages, the API and MCP alike.
//!
//! A large body takes room for the length that it declares, or else as it arrives, and is refused when there is none.
//! Once it is complete, it waits until the memory for answering it is free. A small one needs neither, so large ones
//! never hold up a sign-in.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use axum::{
    body::{Body, BodyDataStream, HttpBody},
    http::request::Parts,
};
use domain::{Error, Result, limits, phrase, values};
use futures_util::StreamExt;
use service::queue::{Queue, Turn};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// For a request's head, for each part of its body, for the next request, and for a client to take an answer.
pub const CLIENT_TIME: Duration = Duration::from_secs(30);

const SMALL_BYTES: usize = 64 * 1024;
/// For the bodies that are in memory. Visitors have their own, so that they cannot take the members'.
const VISITORS_ROOM: usize = 32 << 20;
const MEMBERS_ROOM: usize = 64 << 20;
/// For answering large requests, which is taken to cost these bytes for each byte, JSON value and form field.
const WORK_BYTES: usize = 96 << 20;
const BYTE_COST: usize = 4;
const VALUE_COST: usize = 400;
const FIELD_COST: usize = 2_000;
const MOST_WAITING: usize = 200;

/// What one server's large requests share.
pub struct Capacity {
    visitors: Arc<Semaphore>,
    members: Arc<Semaphore>,
    work: Queue,
}

impl Default for Capacity {
    fn default() -> Self {
        let [visitors, members] = [VISITORS_ROOM, MEMBERS_ROOM].map(|bytes| Arc::new(Semaphore::new(bytes)));
        Self { visitors, members, work: Queue::new(WORK_BYTES, MOST_WAITING) }
    }
}

/// One request's part of the [`Capacity`]. It is given back when the request has been answered.
pub struct Share {
    capacity: Arc<Capacity>,
    is_signed_in: bool,
    held: Mutex<Option<(OwnedSemaphorePermit, Turn)>>,
}

impl Share {
    pub fn new(capacity: Arc<Capacity>, is_signed_in: bool) -> Self {
        Self { capacity, is_signed_in, held: Mutex::default() }
    }

    fn take_room(&self, bytes: usize) -> Result<OwnedSemaphorePermit> {
        let Capacity { visitors, members, .. } = &*self.capacity;
        let (room, size) = if self.is_signed_in { (members, MEMBERS_ROOM) } else { (visitors, VISITORS_ROOM) };
        let taken = room.clone().try_acquire_many_owned(u32::try_from(bytes).unwrap_or(u32::MAX));
        taken.map_err(|_| Error::Busy(phrase!(errors.no_room_for_request, most = size >> 20)))
    }
}

/// A body that has not been read yet.
pub struct Incoming {
    chunks: BodyDataStream,
    declared_bytes: usize,
    share: Arc<Share>,
}

impl Incoming {
    pub fn new(parts: &Parts, body: Body) -> Result<Self> {
        let declared_bytes = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
        Ok(Self {
            chunks: body.into_data_stream(),
            declared_bytes,
            share: parts.extensions.get().cloned().ok_or(Error::Internal)?,
        })
    }

    pub async fn json(self, most_bytes: usize) -> Result<Vec<u8>> {
        self.read(most_bytes, |json| Ok(values::check_json("body", json)? * VALUE_COST)).await
    }

    pub async fn form(self, most_bytes: usize) -> Result<Vec<u8>> {
        self.read(most_bytes, |form| Ok(values::check_form("body", form)? * FIELD_COST)).await
    }

    /// A server function's arguments, which are a form or JSON. Someone who is signed in may send a prompt's texts,
    /// which a form's encoding makes much longer.
    pub async fn arguments(self) -> Result<Vec<u8>> {
        let most_bytes = if self.share.is_signed_in { limits::FORM_BYTES } else { limits::REQUEST_BYTES };
        let cost = |body: &[u8]| {
            Ok(values::check_json("body", body)? * VALUE_COST + values::check_form("body", body)? * FIELD_COST)
        };
        self.read(most_bytes, cost).await
    }

    /// One file of a skill. It may take longer than other requests, so only a pause ends it.
    pub async fn file(mut self) -> Result<Vec<u8>> {
        let too_large = Error::too_large("file", phrase!(skill.upload_too_large));
        let (bytes, room) = self.receive(limits::SKILL_FILE_BYTES as usize, too_large).await?;
        self.wait_for_turn(bytes.len() * BYTE_COST, room).await.map(|()| bytes)
    }

    /// `parsing_cost` refuses a body that has too many values.
    async fn read(mut self, most_bytes: usize, parsing_cost: fn(&[u8]) -> Result<usize>) -> Result<Vec<u8>> {
        let too_large = Error::too_large("body", phrase!(errors.request_too_large, most = most_bytes >> 20));
        let receiving = tokio::time::timeout(CLIENT_TIME, self.receive(most_bytes, too_large));
        let (bytes, room) = receiving.await.map_err(|_| too_slow())??;
        self.wait_for_turn(bytes.len() * BYTE_COST + parsing_cost(&bytes)?, room).await.map(|()| bytes)
    }

    async fn receive(&mut self, most_bytes: usize, too_large: Error) -> Result<(Vec<u8>, OwnedSemaphorePermit)> {
        let mut bytes: Vec<u8> = Vec::new();
        let mut room = self.share.take_room(0)?;
        let refusal = loop {
            let size = bytes.len().max(self.declared_bytes);
            if size > most_bytes {
                break too_large;
            }
            match self.share.take_room(size.saturating_sub(SMALL_BYTES) - room.num_permits()) {
                Ok(more) => room.merge(more),
                Err(refusal) => break refusal,
            }
            bytes.reserve(size - bytes.len());
            let next = tokio::time::timeout(CLIENT_TIME, self.chunks.next()).await.map_err(|_| too_slow())?;
            let Some(chunk) = next else { return Ok((bytes, room)) };
            bytes.extend_from_slice(&chunk.map_err(|_| Error::invalid("body", phrase!(errors.request_cut_short)))?);
        };
        drop((bytes, room));
        // Many clients read no answer until they have sent everything, and would see a broken connection in place of ours.
        let discard = async { while let Some(Ok(_)) = self.chunks.next().await {} };
        let _ = tokio::time::timeout(Duration::from_secs(1), discard).await;
        Err(refusal)
    }

    async fn wait_for_turn(self, cost: usize, room: OwnedSemaphorePermit) -> Result<()> {
        if cost > SMALL_BYTES * BYTE_COST {
            let turn = self.share.capacity.work.turn_for(cost).await?;
            *self.share.held.lock().unwrap_or_else(PoisonError::into_inner) = Some((room, turn));
        }
        Ok(())
    }
}

pub fn too_slow() -> Error {
    Error::invalid("body", phrase!(errors.request_too_slow))
}
