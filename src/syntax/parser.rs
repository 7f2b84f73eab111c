use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::{Rule, SyntaxNode};

/// The result of [`parse`]: a syntax tree or a failure, and a trace.
#[derive(Clone, Debug)]
pub struct Parse<'a> {
    outcome: Result<SyntaxNode<'a>, Failure>,
    trace: Vec<Attempt>,
}

/// One attempt to match one rule. It displays as a line of the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    rule: Rule,
    start: usize,
    end: Option<usize>,
}

/// The furthest place that the parser reached in text that is not a pointer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("syntax error at byte {offset}: expected \"{}\"", expected.join("\" or \""))]
pub struct Failure {
    offset: usize,
    expected: &'static [&'static str],
}

/// Parses a pointer in its plain form.
pub fn parse(text: &str) -> Parse<'_> {
    let mut parser = Parser { text, at: 0, trace: Vec::new() };
    let tree = parser.rule(Rule::JsonPointer);
    let outcome = tree.filter(|_| parser.at == text.len()).ok_or(match text.as_bytes() {
        [b'/', ..] => Failure { offset: parser.at + 1, expected: &["0", "1"] },
        _ => Failure { offset: 0, expected: &["/"] },
    });
    Parse { outcome, trace: parser.trace }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    trace: Vec<Attempt>,
}

impl<'a> Parser<'a> {
    fn rule(&mut self, rule: Rule) -> Option<SyntaxNode<'a>> {
        let (start, attempt) = (self.at, self.trace.len());
        self.trace.push(Attempt { rule, start, end: None });
        let rest = &self.text[start..];
        let mut children = Vec::new();
        match rule {
            Rule::JsonPointer => {
                while let Some(slash) = self.rule(Rule::Slash) {
                    children.push(slash);
                    children.extend(self.rule(Rule::ReferenceToken));
                }
            }
            Rule::ReferenceToken => {
                while let Some(part) =
                    self.rule(Rule::Unescaped).or_else(|| self.rule(Rule::Escaped))
                {
                    children.push(part);
                }
            }
            Rule::Slash => self.at += rest.starts_with('/').then_some(1)?,
            Rule::Escaped => {
                self.at += (rest.starts_with("~0") || rest.starts_with("~1")).then_some(2)?
            }
            Rule::Unescaped => {
                self.at +=
                    Some(rest.find(['/', '~']).unwrap_or(rest.len())).filter(|&len| len > 0)?
            }
        }
        self.trace[attempt].end = Some(self.at);
        Some(SyntaxNode { rule, start, text: &self.text[start..self.at], children })
    }
}

impl<'a> Parse<'a> {
    /// The concrete syntax tree, if the text is a pointer.
    pub fn tree(&self) -> Option<&SyntaxNode<'a>> {
        self.outcome.as_ref().ok()
    }

    /// What was expected and where, if the text is not a pointer.
    pub fn failure(&self) -> Option<&Failure> {
        self.outcome.as_ref().err()
    }

    /// Every rule that was tried, in order.
    pub fn trace(&self) -> &[Attempt] {
        &self.trace
    }

    /// How often each rule matched.
    #[inline] // So that only a caller compiles this map type.
    pub fn hits(&self) -> BTreeMap<Rule, usize> {
        let mut hits = BTreeMap::new();
        for attempt in self.trace.iter().filter(|attempt| attempt.end.is_some()) {
            *hits.entry(attempt.rule).or_default() += 1;
        }
        hits
    }
}

impl Attempt {
    /// The rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The byte offset at which it was tried.
    pub fn offset(&self) -> usize {
        self.start
    }

    /// The bytes that it matched, or `None` if it failed.
    pub fn matched(&self) -> Option<Range<usize>> {
        self.end.map(|end| self.start..end)
    }
}

impl fmt::Display for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.matched() {
            Some(span) => write!(f, "{} matched {span:?}", self.rule),
            None => write!(f, "{} failed at {}", self.rule, self.start),
        }
    }
}

impl Failure {
    /// The byte offset. For a bad escape, it is that of the byte after the `~`.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The texts that would have let the parser continue.
    pub fn expected(&self) -> &[&str] {
        self.expected
    }
}
