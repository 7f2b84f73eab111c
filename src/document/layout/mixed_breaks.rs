//! Files in which some lines end in LF and some in CRLF.
//!
//! The writers add and remove a line with the break before it, which really ends the line above.
//! So in such a file the breaks are put right afterwards, by a diff of the old and the new lines.

use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use crate::diff::diff;
use crate::patch::Action;

/// `new` with the breaks that its lines had in `old`, unless those are all alike. A new line ends as
/// the one above it does.
pub fn restored(old: &str, new: &str) -> Option<String> {
    let crlf_count = old.matches("\r\n").count();
    // After a CR that is a line break by itself, a changed break could join two lines.
    let has_lone_cr = old.matches('\r').count() > crlf_count;
    if crlf_count == 0 || crlf_count == old.matches('\n').count() || has_lone_cr {
        return None;
    }
    let ended = old.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    let mut breaks: Vec<_> =
        ended.map(|line| if line.ends_with("\r\n") { "\r\n" } else { "\n" }).collect();
    // A last line without a break needs one too, in case a line is added after it.
    breaks.push(breaks.last()?);

    for operation in &diff(&Value::from_iter(old.lines()), &Value::from_iter(new.lines())) {
        let index = operation.path().tokens().next()?.index()?;
        match operation.action() {
            Action::Add { .. } => breaks.insert(index, breaks[index.saturating_sub(1)]),
            Action::Remove { .. } => _ = breaks.remove(index),
            _ => {}
        }
    }
    let count = new.matches('\n').count();
    let breaks = breaks.into_iter().take(count).chain([""]);
    Some(new.lines().zip(breaks).flat_map(|(line, end)| [line, end]).collect())
}
