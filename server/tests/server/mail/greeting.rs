use lettre::transport::smtp::extension::ClientId;
use promptshelf::mail::greeting::name;

#[test]
fn a_short_name_gives_way_to_a_full_one_or_to_an_address_literal() {
    for (chose, machine, origin, greeting) in [
        ("", "web1.example.com", "https://prompts.example.com", "web1.example.com"),
        ("", "web1", "https://prompts.example.com:8443", "prompts.example.com"),
        ("", "web_1.example.com", "http://192.0.2.7:3000", "[192.0.2.7]"),
        ("", "localhost.localdomain", "http://[2001:db8::1]", "[IPv6:2001:db8::1]"),
        ("", "3f9a1c", "http://localhost:3000", "[127.0.0.1]"),
        ("chosen", "web1.example.com", "http://localhost", "chosen"),
        ("[192.0.2.7]", "web1", "http://localhost", "[192.0.2.7]"),
    ] {
        assert_eq!(name(chose, ClientId::Domain(machine.to_owned()), origin).to_string(), greeting);
    }
}
