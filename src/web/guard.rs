//! Access control for the server.
//!
//! Another site open in the same browser can reach a local server, by a cross-site request or by
//! DNS rebinding. So the `Host` and `Origin` headers must name the server itself. If the server
//! listens on an address other than loopback, each path must also start with a secret token.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};

use super::refusal;

/// The content security policy: a page may use only this server's scripts, styles, images and
/// routes, and may not be framed.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The headers added to every response.
const HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-cache"),
];

pub(crate) struct Guard {
    /// The value of `--host`, which may be a name.
    host: String,
    /// `/TOKEN`, or empty on a loopback address.
    prefix: String,
}

/// The server's end of a connection.
#[derive(Clone)]
pub(super) struct LocalAddress(pub Option<SocketAddr>);

impl Guard {
    /// For a server that was given `host`, and listens on `address`.
    pub(crate) fn new(host: &str, address: IpAddr) -> io::Result<Guard> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(io::Error::other)?;
        let prefix = if address.is_loopback() {
            String::new()
        } else {
            format!("/{:032x}", u128::from_le_bytes(secret))
        };
        Ok(Guard { host: host.into(), prefix })
    }

    /// The address of the first page.
    pub(crate) fn url(&self, address: SocketAddr) -> String {
        format!("http://{address}{}/", self.prefix)
    }

    /// Whether a `Host` header names this server. It needs the right port, and the connection's
    /// local address, the name given to `--host`, or `localhost` on loopback.
    fn is_own(&self, host: &Authority, local_address: SocketAddr) -> bool {
        // An IPv6 address is written in brackets, and `to_canonical` unwraps an IPv4-mapped one.
        let (name, own) = (host.host().trim_matches(['[', ']']), local_address.ip().to_canonical());
        let is_named = match name.parse::<IpAddr>() {
            Ok(address) => address.to_canonical() == own,
            Err(_) => {
                name.eq_ignore_ascii_case(&self.host)
                    || name.eq_ignore_ascii_case("localhost") && own.is_loopback()
            }
        };
        // The default port is 80. An `@` would introduce a user name, which `Host` must not have.
        is_named
            && host.port_u16().unwrap_or(80) == local_address.port()
            && !host.as_str().contains('@')
    }

    /// `path` without the token, or `None` if the token is wrong. The comparison takes constant
    /// time.
    fn strip_token<'a>(&self, path: &'a str) -> Option<&'a str> {
        let (start, rest) = path.split_at_checked(self.prefix.len())?;
        let difference = start
            .bytes()
            .zip(self.prefix.bytes())
            .fold(0, |difference, (a, b)| difference | (a ^ b));
        (difference == 0 && (rest.is_empty() || rest.starts_with('/'))).then_some(rest)
    }

    /// Returns a refusal or a redirect if the request must not reach the router. Otherwise removes
    /// the token from the request's path, and returns `None`.
    fn intercept(
        &self,
        local_address: Option<SocketAddr>,
        request: &mut Request,
    ) -> Option<Response> {
        let forbidden = |message, hint| Some(refusal(StatusCode::FORBIDDEN, message, hint));
        let value =
            |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        let host = value(header::HOST).and_then(|host| host.parse::<Authority>().ok());
        let Some(host) = host.filter(|host| {
            local_address.is_some_and(|local_address| self.is_own(host, local_address))
        }) else {
            return forbidden(
                "this is not the server's own address",
                "open the address that `kenning serve` printed",
            );
        };
        if value(header::ORIGIN)
            .is_some_and(|origin| !origin.eq_ignore_ascii_case(&format!("http://{host}")))
        {
            return forbidden(
                "this request comes from another site",
                "only the server's own pages may ask",
            );
        }
        let path = self.strip_token(request.uri().path());
        // The first page needs the slash after the token, for its relative links.
        if path == Some("") {
            return Some(Redirect::to(&format!("{}/", self.prefix)).into_response());
        }
        match path.map(str::parse) {
            Some(Ok(uri)) => {
                *request.uri_mut() = uri;
                None
            }
            _ => forbidden(
                "this address lacks the server's token",
                "open the address that `kenning serve` printed; it is new at each start",
            ),
        }
    }
}

/// The middleware that applies the guard to each request, and adds [`HEADERS`] to each response.
pub(super) async fn admit(
    State(guard): State<Arc<Guard>>,
    Extension(LocalAddress(local_address)): Extension<LocalAddress>,
    mut request: Request,
    next: Next,
) -> Response {
    let mut response = match guard.intercept(local_address, &mut request) {
        Some(refusal) => refusal,
        None => next.run(request).await,
    };
    response
        .headers_mut()
        .extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
