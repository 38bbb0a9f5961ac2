#![allow(clippy::unwrap_used)]

use manifests::{Dependency, Manifest};
use proptest::{prelude::*, test_runner::RngSeed};

/// Each one's name, its text, the names that it has, and names that stand in it and are no dependencies.
const SAMPLES: &[(&str, &str, &str, &str)] = &[
    (
        "package.json",
        r#"{"name": "vue", "homepage": "https://a/*", // Bun allows this
            "scripts": {"jest": "jest \""}, "dependencies": {"React": "^19", "svelte": "npm:@scope/real@2", "react-ish": "npm:1.0"},
            "devDependencies": {"@types/node": "*"}, "peerDependencies": {"next": "*"}, "overrides": {"astro": "1"},
            "workspaces": {"catalogs": {"test": {"vitest": "4"}}}}"#,
        "react npm:react @scope/real react-ish @types/node next vitest manifest:npm",
        "vue jest svelte astro node pypi:react reac manifest:pypi",
    ),
    (
        "requirements-dev.txt",
        "# flask\n-r base.txt\n--index-url https://a/b\nDjango[argon2]>=5 ; python_version > '3.9'  # fastapi\n\
         Pytest_Cov==5 \\\n    --hash=sha256:ab\n-e git+https://a/b.git#egg=own.tool\nhttpx @ https://a/b.zip\n./local\nrich\n",
        "django pytest-cov own-tool httpx rich manifest:pypi",
        "flask fastapi argon2 pytest base local",
    ),
    (
        "pyproject.toml",
        "[build-system]\nrequires = ['flit']\n[project]\nname = 'flask'\ndependencies = ['FastAPI[all] (>=1)']\n\
         [project.optional-dependencies]\ndb = ['asyncpg']\n[dependency-groups]\ndev = ['pytest', {include-group = 'lint'}]\n\
         [tool.poetry.group.x.dependencies]\nDjango = '*'\n[tool.hatch.envs.a]\ndependencies = ['ruff']\n",
        "fastapi asyncpg pytest django ruff",
        "flit flask lint all",
    ),
    (
        "Cargo.toml",
        "[package]\nname = 'leptos'\n[dependencies]\nweb = { package = 'axum' }\n# diesel = '2'\n[dependencies.sqlx]\nfeatures = ['postgres']\n\
         [target.'cfg(unix)'.dev-dependencies]\nserde_json.workspace = true\n[workspace.dependencies]\ntokio = '1'\n",
        "axum sqlx sqlx/postgres serde-json tokio manifest:cargo",
        "leptos web diesel postgres",
    ),
    (
        "go.mod",
        "module example.com/own\n\ngo 1.25\nrequire github.com/a/one v1.0.0\nrequire (\n\tgithub.com/jackc/pgx/v5 v5.1.0\n\
         \t// github.com/a/gone v1\n\tgithub.com/a/far v1.0.0 // indirect\n)\nexclude (\n\tgithub.com/a/bad v1.0.0\n)\n",
        "github.com/a/one go:github.com/jackc/pgx manifest:go",
        "example.com/own github.com/a/gone github.com/a/far github.com/a/bad pgx",
    ),
    (
        "pom.xml",
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n<project xmlns='x'><parent><groupId>a</groupId><artifactId>parent</artifactId></parent>\n\
         <groupId>own</groupId><artifactId>żółw</artifactId><dependencies><dependency><artifactId>\n web </artifactId><groupId>a</groupId>\n\
         <exclusions><exclusion><groupId>b</groupId><artifactId>log</artifactId></exclusion></exclusions></dependency>\n\
         <!-- <dependency><groupId>c</groupId><artifactId>old</artifactId></dependency> --></dependencies></project>",
        "maven:a:parent a:web web manifest:maven",
        "own:żółw b:log c:old a",
    ),
    (
        "build.gradle",
        "plugins {\n id 'org.boot' version '3'\n kotlin(\"jvm\")\n}\nrepositories { url 'https://a/b' }\ndependencies {\n\
         implementation(\"a:web:${property(\"v\")}\") { exclude group: 'b', module: 'log' }\n // api 'c:old:1'\n /* api 'c:older:1' */\n\
         testImplementation group: 'd', name: 'unit', version: '1'\n api project(':core')\n}\n",
        "org.boot org.jetbrains.kotlin.jvm a:web d:unit",
        "b:log c:old c:older core",
    ),
    (
        "libs.versions.toml",
        "[libraries]\na = 'a:one:1'\nb = { module = 'a:two' }\nc = { group = 'a', name = 'three' }\n[plugins]\nd = { id = 'org.boot' }\ne = 'org.other:1'\n",
        "a:one a:two a:three org.boot org.other",
        "a b",
    ),
    (
        "Shop.csproj",
        "<Project Sdk=\"Microsoft.NET.Sdk.Web\">\n<ItemGroup><PackageReference Include=\"npgsql\" Version=\"8\" />\n\
         <packagereference include='A;B'><Version>1</Version></packagereference><!-- <PackageReference Include=\"Old\" /> -->\n\
         <ProjectReference Include=\"Own\" /></ItemGroup></Project>",
        "nuget:Microsoft.NET.Sdk.Web Npgsql A B manifest:nuget",
        "Microsoft.NET.Sdk Old Own",
    ),
    (
        "Gemfile",
        "source 'https://a'\ngemspec\ngem \"rails\", \"~> 8\" # gem 'sinatra'\n# gem 'old'\ngroup :test do\n  gem('pg')\nend\n\
         group(:a) { gem 'puma' }\ngem \"rspec-#{part}\"\n=begin\ngem 'older'\n=end\n",
        "rails pg puma manifest:gem",
        "sinatra old older rspec",
    ),
    (
        "composer.json",
        r#"{"require": {"php": "^8", "Laravel/Framework": "^12"}, "require-dev": {"pestphp/pest": "*"}, "suggest": {"a/b": ""}}"#,
        "laravel/framework pestphp/pest manifest:composer",
        "laravel a/b",
    ),
];

#[test]
fn each_manifest_gives_its_dependencies_whole_however_it_is_named_saved_or_pasted() {
    for (name, text, present, absent) in SAMPLES {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for (name, text) in [(*name, *text), (&format!(r"C:\shop\{}", name.to_uppercase()), &windows), ("", text)] {
            let manifest = Manifest::read(name, text).unwrap();
            let has = |name: &&str| manifest.reason_for(&[(*name).to_owned()]).is_some();
            let all = format!("{present} {absent}");
            assert_eq!(all.split(' ').filter(has).collect::<Vec<_>>().join(" "), *present, "{name}");
        }
    }
}

#[test]
fn a_requirement_gives_the_oldest_version_that_it_allows_or_none() {
    let known = [
        (
            "4.18",
            "^4.18.2 ~4.18 4.18.0-beta.1 =4.18 v4.18.0 ==4.18.* ~=4.18 >=4.18,<6 <6,>=4.18,!=4.2 [4.18,6) ^5.1|^4.18",
        ),
        ("4.18", "<=4.18 <4.19 <4.19.0 <4.18.3 >=0,<4.19 4.18.0.RELEASE"),
        ("4", "4 ^4 4.x 4.* 4.+ <5 <5.0.0"),
        ("0.7", "0.7.5 <0.8"),
        ("", "* x latest next15 >=0 <1 workspace:* catalog: ../a4 a/b#4 https://a/4.tgz ${v4} 99999999999 !=4"),
    ];
    let spaced =
        [("~> 7.1", "7.1"), (">= 7, < 8", "7"), ("^18 || ^17", "17"), ("1.2 - 2.3", "1.2"), ("< 5", "4"), ("", "")];
    let all =
        known.into_iter().flat_map(|(version, list)| list.split(' ').map(move |requirement| (requirement, version)));
    for (requirement, version) in all.chain(spaced) {
        assert_eq!(Dependency::new("a", requirement).version, version.parse().ok(), "{requirement}");
    }
}

#[test]
fn each_manifest_gives_the_versions_of_its_packages_and_its_language() {
    let samples = [
        (
            "package.json",
            r#"{"engines": {"node": ">=18"}, "dependencies": {"a": "^4.1", "old": "npm:@s/b@2", "c": "npm:3", "d": "*"},
                "devDependencies": {"e": "19"}, "peerDependencies": {"e": ">=17"}}"#,
            "node=18 a=4.1 @s/b=2 c=3 d= e=17",
        ),
        ("composer.json", r#"{"require": {"php": "^8.1", "a/b": "^10.0|^11.0"}}"#, "php=8.1 a/b=10.0"),
        (
            "requirements.txt",
            "a[x2]>=4.2 ; python_version < '3.9'\nb==1.10.2 \\\n --hash=sha256:1\nc ; python_version > '3'\nd @ https://a/1.zip\ne==2 --hash=sha256:1",
            "a=4.2 b=1.10 c= d= e=2",
        ),
        (
            "pyproject.toml",
            "[project]\nrequires-python = '>=3.10'\ndependencies = ['a (<2)']\n[tool.poetry.dependencies]\nb = '^1.4'\nc = { version = '5' }",
            "python=3.10 a=1 b=1.4 c=5",
        ),
        (
            "Cargo.toml",
            "[package]\nrust-version = '1.75'\n[dependencies]\na = '0.7'\nb = { version = '0.6.1' }\nc.workspace = true\n[workspace.dependencies]\nc = '2'",
            "rust=1.75 a=0.7 b=0.6 c=2",
        ),
        ("go.mod", "module a\ngo 1.21.5\ntoolchain go1.25.0\nrequire a.b/c v1.9.0", "go=1.21 a.b/c=1.9"),
        (
            "pom.xml",
            "<project><parent><groupId>a</groupId><artifactId>b</artifactId><version>2.7.18</version></parent>\
             <dependency><groupId>a</groupId><artifactId>c</artifactId><version>${c.Version}</version></dependency>\
             <dependency><groupId>a</groupId><artifactId>d</artifactId><version>${d2}</version></dependency>\
             <properties><java.version>1.8</java.version><c.Version> 3.1 </c.Version></properties></project>",
            "java=8 a:b=2.7 a:c=3.1 a:d=",
        ),
        (
            "build.gradle",
            "plugins { id 'a' version '2.7.1'\n kotlin(\"jvm\") version \"1.8.0\" }\nversion = '9'\nsourceCompatibility = JavaVersion.VERSION_11\n\
             api 'a:b:1.2'\napi group: 'a', name: 'c', version: '3'\napi \"a:d:$v\"",
            "a=2.7 org.jetbrains.kotlin.jvm=1.8 java=11 a:b=1.2 a:c=3 a:d=",
        ),
        (
            "build.gradle.kts",
            "plugins { id(\"a\") }\nversion = \"0.1\"\njava { JavaLanguageVersion.of(17) }",
            "a= java=17",
        ),
        (
            "libs.versions.toml",
            "[versions]\nboot = '2.7'\n[libraries]\na = 'a:b:1.1'\nb = { module = 'a:c', version = '3' }\n[plugins]\nc = { id = 'd', version.ref = 'boot' }",
            "a:b=1.1 a:c=3 d=2.7",
        ),
        (
            "a.csproj",
            "<Project><TargetFrameworks>net8.0;net6.0-windows;netstandard2.0</TargetFrameworks><PackageReference Include='a' Version='7.1' /></Project>",
            "dotnet=6.0 a=7.1",
        ),
        (
            "Gemfile",
            "ruby '3.1.4'\ngem 'a', '~> 7.1', '>= 7.1.3'\ngem 'b', require: 'b2'\ngem('c', \"< 5\")",
            "ruby=3.1 a=7.1 b= c=4",
        ),
    ];
    for (name, text, versions) in samples {
        let manifest = Manifest::read(name, text).unwrap();
        for (package, version) in versions.split(' ').filter_map(|pair| pair.split_once('=')) {
            let names = [package.to_owned()];
            assert!(manifest.reason_for(&names).is_some(), "{name} {package}");
            assert_eq!(manifest.version_of(&names), version.parse().ok(), "{name} {package}");
        }
    }
}

#[test]
fn one_that_cannot_be_read_names_its_line_and_repeats_nothing_of_it() {
    for (name, text) in [
        ("package.json", "{\n/* a\n*/ secret\n}"),
        ("composer.json", "\n\n\"secret\""),
        ("requirements.txt", "a\n\nsecret words here"),
        ("pyproject.toml", "[project]\n\nsecret = [,"),
        ("Cargo.toml", "secret = 1\n\nsecret = 2"),
        ("go.mod", "module a\n\nrequire (\nsecret v1"),
        ("go.mod", "module a\n\nsecret"),
        ("pom.xml", "<project>\n<secret>\n</other></project>"),
        ("a.csproj", "\n\n<secret>\n<a/>"),
        ("build.gradle", "a { }\n\nsecret {\n"),
        ("Gemfile", "gem 'a'\n\ngem 'secret"),
    ] {
        let message = Manifest::read(name, text).unwrap_err().to_string();
        assert!(message.contains(&format!("{name}, line 3")) && !message.contains("secret"), "{message}");
    }
    assert!(Manifest::read("notes.txt", "").unwrap_err().to_string().contains("package.json"));
}

/// With the name repeated for each feature, this would take fifty gigabytes.
#[test]
fn a_long_name_is_not_repeated_for_each_of_its_features() {
    for (length, features, is_listed) in [(64, 1, true), (65, 1, false), (500_000, 100_000, false)] {
        let name = "a".repeat(length);
        for entry in [format!("[dependencies.{name}]"), format!("[dependencies.short]\npackage = '{name}'")] {
            let text = format!("{entry}\nfeatures = [{}]", "'f',".repeat(features));
            let manifest = Manifest::read("Cargo.toml", &text).unwrap();
            let has = |name: String| manifest.reason_for(&[name]).is_some();
            assert_eq!((has(name.clone()), has(format!("{name}/f"))), (true, is_listed), "{length}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(16), cases: 500, ..ProptestConfig::default() })]

    #[test]
    fn any_damage_gives_a_manifest_or_a_line(place in 0..400_usize, cut in 0..9_usize, added in r#"(ż|🐢|"|'|\\|/\*|//|#|\{|<|\(|@|:|\n){0,3}"#) {
        for (name, text, ..) in SAMPLES {
            let start = text.floor_char_boundary(place);
            let end = if cut == 0 { text.len() } else { text.floor_char_boundary(place + cut) };
            let damaged = format!("{}{added}{}", &text[..start], &text[end..]);
            prop_assert!(Manifest::read(name, &damaged).err().is_none_or(|error| error.to_string().contains(", line ")));
        }
    }
}

#[test]
fn a_pasted_part_is_known_for_what_it_is_or_else_refused() {
    let parts = [
        ("<dependency><groupId>a.b</groupId><artifactId>c</artifactId></dependency>", "maven:a.b:c"),
        (r#"{"name": "a", "exports": {"require": "./a.cjs"}}"#, "manifest:npm"),
        ("// Bun\n{\"dependencies\": {\"a\": \"1\"}}", "npm:a"),
        (r#"{"require-dev": {"a/b": "1"}, "description": "no dependencies"}"#, "composer:a/b"),
        ("source \"https://rubygems.org\"\ngemspec", "manifest:gem"),
        ("implementation 'a.b:c:1'", "maven:a.b:c"),
        ("implementation(\"a.b\", \"c\", \"1\")", "maven:a.b:c"),
        ("implementation name: 'c', group: 'a.b'\nif (s.split(/[/*]/) ==~ /[{]/) { }", "maven:a.b:c"),
        ("plugins { alias(libs.plugins.kotlin.android) }", "maven:kotlin"),
    ];
    for (text, wanted) in parts {
        assert!(Manifest::read("", text).expect(text).reason_for(&[wanted.to_owned()]).is_some(), "{text}");
    }
    for text in ["", "axum = \"0.8\"", "\"dependencies\": {}"] {
        assert!(Manifest::read("", text).unwrap_err().to_string().contains("cannot tell"), "{text}");
    }
}
