use std::ops::Deref;

use domain::Role;
use promptshelf::{settings::Settings, web};
use reqwest::{Method, RequestBuilder, header::HeaderMap};
use serde_json::Value;
use testkit::World;

pub struct TestApp {
    pub world: World,
    pub url: String,
}

impl Deref for TestApp {
    type Target = World;

    fn deref(&self) -> &World {
        &self.world
    }
}

impl TestApp {
    pub async fn new() -> Self {
        Self::with(&[]).await
    }

    pub async fn with(variables: &[(&str, &str)]) -> Self {
        Self::serving(World::new().await, variables).await
    }

    pub async fn serving(world: World, variables: &[(&str, &str)]) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let variable =
            |name: &str| variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).to_owned());
        let cache_folder = Some(world.database.cache_folder());
        let settings =
            Settings { address: listener.local_addr().unwrap(), cache_folder, ..Settings::read(&variable).unwrap() };
        let url = format!("http://{}", settings.address);
        tokio::spawn(web::serve(listener, world.service.clone(), settings, std::future::pending()));
        Self { world, url }
    }

    /// Waits for a row that the server writes in the background.
    pub async fn flushed(&self, rows: &str) {
        for _ in 0..600 {
            if self.database.count(rows).await > 0 {
                return;
            }
            tokio::time::sleep(std::time::Duration::from_millis(100)).await;
        }
        panic!("never written: {rows}");
    }

    pub fn anonymous(&self) -> Client {
        Client::of(&self.url)
    }

    pub fn with_session(&self, token: &str) -> Client {
        self.anonymous().with("cookie", &format!("promptshelf_session={token}"))
    }

    pub fn with_token(&self, token: &str) -> Client {
        self.anonymous().with("authorization", &format!("Bearer {token}"))
    }

    /// A new account in `acme`, signed in by cookie.
    pub async fn person(&self, name: &str, role: Role) -> Client {
        self.with_session(&self.add_person(name, &[("acme", role)]).await)
    }
}

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    url: String,
    headers: Vec<(String, String)>,
}

impl Client {
    pub fn of(url: &str) -> Self {
        // Reading the system's root certificates would take longer than most requests.
        Self {
            http: service::http_client().no_proxy().tls_certs_only([]).build().unwrap(),
            url: url.to_owned(),
            headers: Vec::new(),
        }
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.send("GET", path, String::new()).await
    }

    pub async fn json(&self, method: &str, path: &str, body: Value) -> Reply {
        self.send(method, path, body.to_string()).await
    }

    /// Calls a server function as the wasm does.
    pub async fn call(&self, endpoint: &str, params: &str) -> Reply {
        self.send("POST", &format!("/fn/{endpoint}"), params.to_owned()).await
    }

    /// Posts a form to its page, as a browser does with no wasm.
    pub async fn submit(&self, page: &str, endpoint: &str, fields: &str) -> Reply {
        self.send("POST", page, format!("_endpoint=/fn/{endpoint}&{fields}")).await
    }

    pub async fn send(&self, method: &str, path: &str, body: impl Into<reqwest::Body>) -> Reply {
        self.try_send(method, path, body).await.unwrap()
    }

    pub async fn try_send(&self, method: &str, path: &str, body: impl Into<reqwest::Body>) -> reqwest::Result<Reply> {
        let request = self.http.request(Method::from_bytes(method.as_bytes()).unwrap(), format!("{}{path}", self.url));
        let request =
            self.headers.iter().fold(request, |request: RequestBuilder, (name, value)| request.header(name, value));
        let response = request.body(body).send().await?;
        Ok(Reply {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            text: response.text().await?,
        })
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    #[track_caller]
    pub fn data(&self) -> Value {
        assert!(self.status < 300 && self.json()["error"].is_null(), "{self:?}");
        self.json()["data"].clone()
    }

    /// One field of each row of a list.
    #[track_caller]
    pub fn column(&self, field: &str) -> Vec<Value> {
        self.data().as_array().unwrap().iter().map(|row| row[field].clone()).collect()
    }

    /// The status, the code and the fields of a refusal in the API's envelope, such as `400 VALIDATION_ERROR limit`.
    #[track_caller]
    pub fn refusal(&self) -> String {
        let json = self.json();
        assert!(json["data"].is_null() && json["error"]["message"].is_string(), "{self:?}");
        let fields = json["error"]["details"].as_object().into_iter().flat_map(|details| details.keys());
        fields.fold(format!("{} {}", self.status, json["error"]["code"].as_str().unwrap()), |all, field| {
            format!("{all} {field}")
        })
    }
}
