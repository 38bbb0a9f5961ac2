//! Whose fault it is when the mail server refuses a mail.

use lettre::transport::smtp;

/// RFC 3463's codes for a recipient's address or mailbox.
const OF_RECIPIENT: [&str; 9] = ["5.1.0", "5.1.1", "5.1.2", "5.1.3", "5.1.4", "5.1.6", "5.1.10", "5.2.1", "5.2.2"];
/// RFC 4954's replies to a login that failed or is missing.
const OF_LOGIN: [u16; 6] = [432, 454, 530, 534, 535, 538];

/// The recipient's address will not get better, so the mail is given up.
#[derive(Debug, thiserror::Error)]
#[error("the recipient was refused")]
pub struct BadRecipient;

pub struct Reply {
    code: u16,
    /// Such as `5.7.139`.
    enhanced_code: Option<String>,
}

impl Reply {
    pub fn of(cause: &anyhow::Error) -> Option<Self> {
        let error = cause.downcast_ref::<smtp::Error>()?;
        let text = std::error::Error::source(error).map(ToString::to_string).unwrap_or_default();
        let is_code = |word: &&str| word.split('.').map(|part| part.parse::<u16>().is_ok()).eq([true; 3]);
        let enhanced_code = text.split_whitespace().next().filter(is_code).map(str::to_owned);
        Some(Self { code: error.status()?.into(), enhanced_code })
    }

    /// Microsoft 365 answers 550 5.7.30 where it takes no passwords.
    pub fn is_about_login(&self) -> bool {
        OF_LOGIN.contains(&self.code) || self.enhanced_code.as_deref() == Some("5.7.30")
    }

    /// With no enhanced code, the same reply may be to the login.
    pub fn may_be_about_recipient(&self) -> bool {
        [550, 551, 552, 553].contains(&self.code)
            && self.enhanced_code.as_deref().is_none_or(|code| OF_RECIPIENT.contains(&code))
    }
}
