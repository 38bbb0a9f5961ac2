//! Links into the product. A page's whole state is its query string.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// Names and values, as a query string or a form holds them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Params(Vec<(String, String)>);

/// Every spelling of the parameter that names an organization.
const ORG_NAMES: [&str; 5] = ["org", "org_id", "organization", "organization_id", "organizationId"];

impl Params {
    pub fn parse(encoded: &str) -> Self {
        let pairs = form_urlencoded::parse(encoded.trim_start_matches('?').as_bytes()).into_owned();
        Self(
            pairs.map(|(name, value)| (if ORG_NAMES.contains(&&*name) { "org".into() } else { name }, value)).collect(),
        )
    }

    /// The first value of `name` that is not empty, or the empty string.
    pub fn get(&self, name: &str) -> &str {
        self.iter().find(|(known, value)| *known == name && !value.is_empty()).map_or("", |(_, value)| value)
    }

    pub fn optional(&self, name: &str) -> Option<&str> {
        Some(self.get(name)).filter(|value| !value.is_empty())
    }

    pub fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    /// Sets `name`. An empty value removes it.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.0.retain(|(known, _)| known != name);
        if !value.is_empty() {
            self.0.push((name.to_owned(), value.to_owned()));
        }
        self
    }

    pub fn without(self, names: &[&str]) -> Self {
        names.iter().fold(self, |params, name| params.with(name, ""))
    }

    pub fn keeping(mut self, is_kept: impl Fn(&str) -> bool) -> Self {
        self.0.retain(|(name, _)| is_kept(name));
        self
    }

    /// Just `names`, in that order.
    pub fn only(&self, names: &[&str]) -> Self {
        names.iter().fold(Self::default(), |params, name| params.with(name, self.get(name)))
    }

    /// Without the empty values, which a form sends and a link leaves out.
    pub fn compact(mut self) -> Self {
        self.0.retain(|(_, value)| !value.is_empty());
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn encode(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(self.iter()).finish()
    }

    pub fn url(&self, path: &str) -> String {
        if self.0.is_empty() { path.to_owned() } else { format!("{path}?{}", self.encode()) }
    }
}

impl serde::Serialize for Params {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.encode())
    }
}

impl<'de> serde::Deserialize<'de> for Params {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|encoded| Self::parse(&encoded))
    }
}

/// `text` as one part of a path, or as the value of a header's parameter.
pub fn escape(text: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// `target` if it is a path on this site that can stand in a `Location` header.
pub fn local_path(target: &str) -> Option<&str> {
    let path = target.split(['?', '#']).next().unwrap_or_default();
    // Browsers read `/\host` as `//host`, and `/.//host` collapses to it.
    let is_local = path.starts_with('/') && !path.contains("//") && !path.contains('\\');
    (is_local && target.bytes().all(|byte| byte.is_ascii_graphic())).then_some(target)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn organization_is_an_alias_of_org() {
        assert_eq!(Params::parse("?org=&organization=Acme&prompt=x").get("org"), "Acme");
    }

    #[test]
    fn only_local_paths_are_accepted() {
        assert!(local_path("/prompts?org=a&search=http://x%20y").is_some());
        for bad in ["", "https://x.example", "//x.example", "/\\x.example", "/.//x.example", "/\t/x", "/a\r\nb", "/ż"]
        {
            assert_eq!(local_path(bad), None, "{bad:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..ProptestConfig::default() })]

        #[test]
        fn any_value_survives_a_link(value in "(?s).{0,40}") {
            let url = Params::default().with("search", &value).with("tag", "x").url("/prompts");
            prop_assert!(local_path(&url).is_some());
            let parsed = Params::parse(url.trim_start_matches("/prompts"));
            prop_assert_eq!(parsed.get("search"), value);
        }
    }
}
