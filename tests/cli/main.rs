//! Tests that run `jptr`.

mod commands;
mod in_place;
mod reading;
mod refs;
mod support;
