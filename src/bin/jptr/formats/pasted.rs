//! Syntax errors in YAML and TOML that come from pasting, which their parsers do not name.

use crate::failure::Flaw;

/// `flaw` with its likely cause, if that is on its line or, as YAML notices late, the one before.
pub fn explained(mut flaw: Flaw, text: &str) -> Flaw {
    let near = || text.lines().take(flaw.line).skip(flaw.line.saturating_sub(2));
    if near().any(|line| line.starts_with("```")) {
        flaw.cause += "; remove the Markdown code fence";
    } else if near().any(|line| line.contains(|c: char| c.is_whitespace() && !c.is_ascii())) {
        flaw.cause += "; a special space, such as a no-break space, stands near; use a plain one";
    }
    flaw
}
