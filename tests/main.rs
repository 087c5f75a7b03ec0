//! The product as users meet it: the command, and the public API.

mod architecture;
mod command;
mod library;
mod manual;
mod sat;
mod support;
mod yokai;
