//! About the caller.

use std::collections::BTreeMap;

use domain::{
    Word,
    flags::{self, Flag, Variant},
};
use serde::Serialize;

use super::{
    envelope::{ApiResult, Data, ok},
    extract::Caller,
    paging::Paging,
};

#[derive(Serialize, utoipa::ToSchema)]
pub struct FlagState {
    enabled: bool,
    variant: Variant,
}

pub async fn organizations(Caller(visit): Caller, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(visit.user()?.organizations(&paging.request).await?))
}

pub async fn flags(Caller(visit): Caller) -> Data<BTreeMap<String, FlagState>> {
    let user = visit.user()?;
    let state = |flag: &Flag| FlagState {
        enabled: user.flags().is_on(*flag),
        variant: flags::variant(flag.as_str(), user.id()),
    };
    Ok(ok(Flag::ALL.iter().map(|flag| (flag.to_string(), state(flag))).collect()))
}
