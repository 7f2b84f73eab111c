//! Reading memory shortly before it is needed. In a loop this tight the waits overlap, and waiting
//! is half of the time that a large diff takes.

use core::hint::black_box;

use serde_json::Value;

use super::output::{Edit, Step};
use super::task::{Job, Task};

/// What writing the tasks will read.
pub(super) fn tasks(tasks: &[Task<'_>]) {
    for task in tasks {
        if let Step::Member(name) = task.step {
            black_box(name.bytes().next());
        }
        if let Job::Write(Edit::Add(new) | Edit::Replace { new, .. }) = task.job {
            black_box(new.is_null());
        }
    }
}

/// The first member of the first objects in two arrays.
#[inline]
pub(super) fn objects(old: &[Value], new: &[Value]) {
    if let [Value::Object(_), _, ..] = old {
        for element in old.iter().zip(new).take(32).flat_map(<[_; 2]>::from) {
            if let Some((name, value)) = element.as_object().and_then(|all| all.iter().next()) {
                black_box(name.len());
                black_box(value.is_null());
            }
        }
    }
}
