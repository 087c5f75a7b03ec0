//! The product as users meet it: the command, and the public API.

mod architecture;
mod belief;
mod command;
mod cops;
mod crosscheck;
mod ctlk;
mod eleusis;
mod exports;
mod external;
mod fuzz;
mod ken;
mod library;
mod manual;
mod myst;
mod ordinary;
mod reasoning;
mod released;
mod sat;
#[cfg(unix)]
mod scripts;
mod seek;
mod support;
#[cfg(feature = "web")]
mod web;
mod yokai;
