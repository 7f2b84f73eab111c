//! Tests that run `jptr`.

#[allow(dead_code)]
mod cases;
mod commands;
mod diff;
mod in_place;
mod reading;
mod refs;
mod support;
