//! `kenning serve` binds a socket, prints its address, and starts the HTTP server of
//! [`crate::web`]. The server runs each request for a command in a worker process, which the
//! submodules implement.

pub(super) mod page;
mod request;
mod routes;
pub(super) mod worker;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};

use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;
use serde_json::json;

use super::console::Console;
use super::status::Status;
use crate::error::{Diagnostic, Result};
use crate::util::text::quoted;
use crate::web::{self, Guard, Workers};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The port to listen on, or 0 for any free one
    #[arg(long, value_name = "N", default_value_t = 7433)]
    port: u16,
    /// The address to listen on. With 0.0.0.0, a phone on the same network can connect
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
}

impl Arguments {
    /// Serves until interrupted. `--timeout` and `--memory` apply to each request, not to the
    /// server.
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        super::watchdog::ignore_limits();
        let listener = TcpListener::bind((self.host.trim_matches(['[', ']']), self.port))
            .map_err(|error| self.failure(&error))?;
        let bound = listener.local_addr()?;
        // The guard checks the headers of each request and, except on loopback, a secret token.
        let guard = Guard::new(&self.host, bound.ip())?;
        // 0.0.0.0 cannot be opened in a browser, so print an address of this machine instead.
        let url = guard.url(if bound.ip().is_unspecified() {
            SocketAddr::new(own_address(), bound.port())
        } else {
            bound
        });
        let _quiet = console.progress.pause();
        console.write(|out| match bound.ip().is_unspecified() {
            _ if console.json => writeln!(out, "{}", json!({"url": url})),
            true => writeln!(out, "{url}\n{}", qr_code(&url)),
            false => writeln!(out, "{url}"),
        })?;
        console.print_stderr("Open that address in a browser. Ctrl-C stops the server; your games stay in the browser.");
        web::serve(
            listener,
            guard,
            Workers::new(worker::command(&console.budget))?,
            &console.budget.only_cancellable(),
        )?;
        Ok(Status::ANSWERED)
    }

    fn failure(&self, error: &io::Error) -> Diagnostic {
        let hint = match error.kind() {
            io::ErrorKind::AddrInUse => {
                "is `kenning serve` running already? `--port N` takes another port, but the browser keeps its games for each port apart"
            }
            io::ErrorKind::PermissionDenied => "choose a `--port` from 1024 on",
            _ => "`--host` takes an address of this machine, or 0.0.0.0 for all of them",
        };
        Diagnostic::new(format!(
            "cannot listen on {}, port {}: {error}",
            quoted(&self.host),
            self.port
        ))
        .with_hint(hint)
    }
}

/// The address at which a phone is most likely to reach this machine. It prefers 192.x.x.x, then
/// 10.x.x.x, then any other IPv4 address, then IPv6.
fn own_address() -> IpAddr {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let outer =
        interfaces.filter(|interface| !interface.is_loopback() && !interface.is_link_local());
    let rank = |address: &IpAddr| match address {
        IpAddr::V4(address) => {
            [192, 10].iter().position(|&first| address.octets()[0] == first).unwrap_or(2)
        }
        IpAddr::V6(_) => 3,
    };
    outer.map(|interface| interface.ip()).min_by_key(rank).unwrap_or(Ipv4Addr::LOCALHOST.into())
}

/// Draws the QR code with its colours inverted, since most terminals have a dark background.
fn qr_code(url: &str) -> String {
    let draw = |code: QrCode| {
        code.render().dark_color(Dense1x2::Light).light_color(Dense1x2::Dark).build()
    };
    QrCode::new(url).map(draw).unwrap_or_default()
}
