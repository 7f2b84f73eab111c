//! Tests that run `jptr`.

mod cases;
mod commands;
mod diff;
mod formats;
mod in_place;
mod reading;
mod refs;
mod support;
