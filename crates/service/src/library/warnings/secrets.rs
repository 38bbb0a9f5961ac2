//! Finds private keys, and tokens whose issuers give them a prefix of their own.

/// A token's prefix, the least number of characters after it, and whose it is.
const TOKENS: [(&str, usize, &str); 34] = [
    ("AIza", 35, "Google"),
    ("AKIA", 16, "AWS"),
    ("ASIA", 16, "AWS"),
    ("GOCSPX-", 28, "Google"),
    ("SG.", 60, "SendGrid"),
    ("dop_v1_", 64, "DigitalOcean"),
    ("gho_", 30, "GitHub"),
    ("ghp_", 30, "GitHub"),
    ("ghr_", 30, "GitHub"),
    ("ghs_", 30, "GitHub"),
    ("ghu_", 30, "GitHub"),
    ("github_pat_", 50, "GitHub"),
    ("glpat-", 20, "GitLab"),
    ("gsk_", 48, "Groq"),
    ("hf_", 34, "Hugging Face"),
    ("npm_", 36, "npm"),
    ("psa_", 43, "Promptshelf"),
    ("psk_", 43, "Promptshelf"),
    ("psr_", 43, "Promptshelf"),
    ("pypi-AgE", 50, "PyPI"),
    ("rk_live_", 20, "Stripe"),
    ("shpat_", 32, "Shopify"),
    ("sk-ant-", 32, "Anthropic"),
    ("sk-lf-", 32, "Langfuse"),
    ("sk-or-", 32, "OpenRouter"),
    ("sk-", 32, "OpenAI"),
    ("sk_live_", 20, "Stripe"),
    ("xai-", 64, "xAI"),
    ("xapp-", 20, "Slack"),
    ("xoxa-", 20, "Slack"),
    ("xoxb-", 20, "Slack"),
    ("xoxp-", 20, "Slack"),
    ("xoxr-", 20, "Slack"),
    ("xoxs-", 20, "Slack"),
];
/// Every token has a piece this long with no hyphen or underscore, which words that are joined by those do not.
const UNBROKEN_CHARS: usize = 12;
/// What people write where the token would be.
const PLACEHOLDERS: [&str; 4] = ["example", "placeholder", "xxxxxxxx", "your"];
const KEY_BEGINS: &str = "-----BEGIN ";

pub enum Secret {
    PrivateKey,
    Token { issuer: &'static str, prefix: &'static str },
}

/// The first one, and where it starts.
pub fn find(text: &str) -> Option<(usize, Secret)> {
    let key = text.match_indices(KEY_BEGINS).find(|(start, _)| is_private_key(&text[start + KEY_BEGINS.len()..]));
    key.map(|(start, _)| (start, Secret::PrivateKey)).or_else(|| find_token(text))
}

/// A text that only mentions such a header has no key below it.
fn is_private_key(after_begin: &str) -> bool {
    let opening = &after_begin[..after_begin.floor_char_boundary(200)];
    let Some((name, rest)) = opening.split_once("-----") else { return false };
    // In JSON its line breaks are escaped.
    let rest = rest.replace("\\n", "\n").replace("\\r", "");
    let is_base64 = |word: &&str| word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
    let mut words = rest.split_whitespace();
    let has_content = match words.next() {
        Some("Proc-Type:" | "Version:" | "Comment:") => true,
        first => first.filter(is_base64).is_some_and(|first| first.len() >= 16 || words.next() == Some("-----END")),
    };
    name.contains("PRIVATE KEY") && has_content
}

fn find_token(text: &str) -> Option<(usize, Secret)> {
    let is_in_token = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte);
    let mut next = 0;
    text.as_bytes().split(|byte| !is_in_token(byte)).find_map(|word| {
        let start = next;
        next += word.len() + 1;
        let word = text.get(start..start + word.len()).filter(|word| word.len() > UNBROKEN_CHARS)?;
        let (prefix, least, issuer) = TOKENS.into_iter().find(|(prefix, ..)| word.starts_with(prefix))?;
        let rest = word[prefix.len()..].trim_end_matches('.');
        (rest.len() >= least && !is_made_up(rest)).then_some((start, Secret::Token { issuer, prefix }))
    })
}

fn is_made_up(token: &str) -> bool {
    let is_in_words = token.split(['-', '_', '.']).all(|piece| piece.len() < UNBROKEN_CHARS)
        && !token.contains(|c: char| c.is_ascii_uppercase());
    is_in_words || PLACEHOLDERS.iter().any(|word| token.to_ascii_lowercase().contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_token_and_key_is_found_where_it_stands() {
        for (prefix, least, _) in TOKENS {
            let text = format!("Zażółć KEY=\"{prefix}{}\".", &"Q7w2".repeat(20)[..least]);
            assert_eq!(find(&text).map(|(start, _)| start), text.find(prefix), "{text}");
        }
        for (name, separator) in [("RSA ", "\n"), ("OPENSSH ", "\r\n"), ("", "\\n"), ("EC ", " ")] {
            let key = format!("{KEY_BEGINS}{name}PRIVATE KEY-----{separator}{}", "b3Bl".repeat(16));
            assert!(matches!(find(&key), Some((0, Secret::PrivateKey))), "{key}");
        }
    }

    #[test]
    fn what_only_tells_of_a_secret_is_none() {
        let public = format!("{KEY_BEGINS}PUBLIC KEY-----\n{}", "b3Bl".repeat(16));
        let masked = format!("ghp_{}", "x".repeat(36));
        for text in [
            "Look for `-----BEGIN RSA PRIVATE KEY-----` and for ghp_ or AKIA.",
            "-----BEGIN PRIVATE KEY-----\n...\n-----END PRIVATE KEY-----",
            "AKIAIOSFODNN7EXAMPLE sk-your-api-key-goes-here-000000000000000",
            "sk-learn-is-a-library-that-many-people-use task-Q7w2Q7w2Q7w2Q7w2Q7w2Q7w2Q7w2Q7w2Q7w2",
            "hf_hub_download_with_retries_and_a_long_name ASIA-PACIFIC",
            &public,
            &masked,
        ] {
            assert!(find(text).is_none(), "{text}");
        }
    }
}
